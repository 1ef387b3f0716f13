using GpuQap.Formats;

namespace GpuQap.Tests.Formats;

/// <summary>The check reads only the path's text, so nothing here touches a file.</summary>
public class DevicePathsTests
{
    [SkippableTheory]
    [InlineData("/dev/stdout", true)]
    [InlineData("/tmp/../dev/null", true)]
    [InlineData("/proc/self/fd/1", true)]
    [InlineData("/dev/shm/trace.csv", false)]
    [InlineData("/home/dev/trace.csv", false)]
    public void Devices_are_no_destination(string path, bool refused)
    {
        Skip.If(OperatingSystem.IsWindows(), "needs POSIX paths");
        Assert.Equal(refused, Record.Exception(() => DevicePaths.Refuse(path)) is InputException);
    }
}
