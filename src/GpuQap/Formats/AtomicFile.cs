using System.Text;

namespace GpuQap.Formats;

/// <summary>Writes a file beside its destination and renames it, so that a reader sees the old content or the new, whole.</summary>
internal static class AtomicFile
{
    public static void Write(string path, Action<Stream> write) => WithTemporary(path, temporary =>
    {
        using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
        {
            write(stream);
            stream.Flush(flushToDisk: true);
        }
        File.Move(temporary, path, overwrite: true);
    });

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        write(writer);
    });

    /// <summary>Finds an unwritable destination before the work that would fill it, and leaves an existing file alone.</summary>
    public static void CheckWritable(string path) => WithTemporary(path, temporary => File.Create(temporary).Dispose());

    private static void WithTemporary(string path, Action<string> use)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new InputException("The name of an output file is empty.");
        if (Directory.Exists(path))
            throw new InputException($"{path}: cannot be written, because it is a folder.");
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        if (!Directory.Exists(folder))
            throw new InputException($"{path}: cannot be written, because the folder {folder} does not exist.");
        string temporary = Path.Combine(folder, $".gpuqap-{Guid.NewGuid():N}.tmp");
        try
        {
            use(temporary);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be written. {error.Message.Replace(temporary, path)}", error);
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
        }
    }
}
