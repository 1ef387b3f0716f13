namespace GpuQap.Formats;

/// <summary>Output files are renamed into place, which for a privileged user would replace a device such as /dev/null.</summary>
internal static class DevicePaths
{
    public static void Refuse(string path)
    {
        if (Path.GetFullPath(path).Split('/') is ["", "dev", not "shm", ..] or ["", "proc", ..])
            throw InputFile.Error(path, "is a device or a stream, and output is written only to files. Name a file.");
    }
}
