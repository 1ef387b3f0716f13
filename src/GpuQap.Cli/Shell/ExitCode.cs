namespace GpuQap.Cli.Shell;

internal static class ExitCode
{
    public const int Done = 0;
    public const int InternalFault = 1;
    public const int BadInput = 2;
    public const int DeviceFailed = 3;
    public const int Infeasible = 4;
    public const int Interrupted = 130;
    public const int Terminated = 143;
}
