using Qpmtn.Core.Model;

namespace Qpmtn.Core.Running;

/// <summary>
/// Decides what starts next in a run. It is plain logic with no clock, thread or lock of its own, so it can be
/// tested in virtual time. Every time is in seconds from the start of the run, and never goes back.
///
/// The caller makes one call at a time. After any event it asks again for every machine that is idle.
/// </summary>
internal interface IPolicy
{
    /// <summary>
    /// Whether nothing runs and nothing more will start. A call that is stuck does not count as running.
    /// </summary>
    bool IsOver { get; }

    /// <summary>
    /// Whether an idle machine is to open a new connection now. Asked before each <see cref="TryStart"/>. The caller
    /// reports a failure with <see cref="FailConnection"/>, and asks again in either case.
    /// </summary>
    bool TryReconnect(int machine, double now);

    /// <summary>The call that an idle machine is to make now; null if it must wait.</summary>
    Call? TryStart(int machine, double now);

    /// <summary>
    /// When a machine that must wait should ask again, if nothing happens before; infinity for never.
    /// </summary>
    double NextChance(int machine, double now);

    void End(Call call, Status status, double now);

    /// <summary>A call that ended as stuck has returned after all, so its job may run again.</summary>
    void Release(Call call, double now);

    /// <summary>An idle machine could not connect. It gets no call until it has been told to reconnect.</summary>
    void FailConnection(int machine, double now);

    /// <summary>Nothing more starts. Calls that are running still end.</summary>
    void Halt();

    /// <summary>The notices since the last call.</summary>
    IReadOnlyList<Notice> TakeNotices();
}

/// <summary>One run of the user's script, for a job on a machine. Each policy adds what it knows.</summary>
internal abstract record Call(int Job, int Machine);

/// <summary>Something that a policy has decided, and that the user should hear of.</summary>
internal abstract record Notice;
