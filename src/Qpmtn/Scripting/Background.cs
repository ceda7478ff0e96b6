namespace Qpmtn.Scripting;

internal static class Background
{
    /// <summary>
    /// Starts something that waits for a script to end. PowerShell's own BeginStop and CloseAsync wait on foreground
    /// threads, which keep the process alive for as long as the script is stuck.
    /// </summary>
    public static void Start(Action stop)
    {
        void Run()
        {
            try
            {
                stop();
            }
            catch (Exception)
            {
                // The script ended meanwhile, and was disposed. If it does run on, it is reported as stuck.
            }
        }

        new Thread(Run) { IsBackground = true }.Start();
    }
}
