// Runs a script as "pwsh -File" does, but in a plain runspace, since PowerShell's console host fails under Wine.
using System.Management.Automation;
using System.Management.Automation.Runspaces;

string[] command = [.. args.SkipWhile(word => word != "-File").Skip(1)];

Console.OutputEncoding = new System.Text.UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

var state = InitialSessionState.CreateDefault2();
if (OperatingSystem.IsWindows())
{
    state.ExecutionPolicy = Microsoft.PowerShell.ExecutionPolicy.Bypass;
}

using var shell = PowerShell.Create(state);
shell.AddCommand(Path.GetFullPath(command[0]));
foreach (string argument in command.Skip(1))
{
    shell.AddArgument(argument);
}

var output = new PSDataCollection<PSObject>();
Print(output, Console.Out);
Print(shell.Streams.Information, Console.Out);
Print(shell.Streams.Warning, Console.Error);
Print(shell.Streams.Error, Console.Error);

try
{
    shell.Invoke<PSObject, PSObject>(null, output, null);
    return 0;
}
catch (RuntimeException failure)
{
    Console.Error.WriteLine($"{failure.Message}\n{failure.ErrorRecord.ScriptStackTrace}");
    return 1;
}

static void Print<T>(PSDataCollection<T> stream, TextWriter writer) =>
    stream.DataAdded += (_, added) => writer.WriteLine(stream[added.Index]);
