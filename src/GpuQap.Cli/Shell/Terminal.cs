using System.Globalization;
using System.Text;
using System.Text.Json;

namespace GpuQap.Cli.Shell;

/// <summary>Where a command writes: results to standard output, progress and warnings to standard error.</summary>
internal sealed class Terminal(Stream output, Stream error)
{
    private readonly Lock errorLock = new();
    private readonly TextWriter errorWriter = WriterOn(error);
    private bool statusShown;

    /// <summary>
    /// Standard output. Pass text that came from a user through <see cref="Printable"/>, or use <see cref="Line"/>.
    /// </summary>
    public TextWriter Out { get; } = WriterOn(output);

    public bool OutputIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    public bool AllowsColor { get; init; }

    /// <summary>The screen's width in columns.</summary>
    public Func<int> Width { get; init; } = () => 80;

    /// <summary>Whether notes and progress are held back. Errors never are.</summary>
    public bool Silent { get; set; }

    public static Terminal OfProcess()
    {
        bool capable = Environment.GetEnvironmentVariable("TERM") != "dumb";
        if (OperatingSystem.IsWindows())
            Console.OutputEncoding = new UTF8Encoding(false);
        return new Terminal(Console.OpenStandardOutput(), Console.OpenStandardError())
        {
            OutputIsScreen = capable && !Console.IsOutputRedirected,
            ErrorIsScreen = capable && !Console.IsErrorRedirected,
            AllowsColor = string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
            Width = () => Console.WindowWidth is var width and >= 20 ? width : 80,
        };
    }

    /// <summary>Spells out control characters, so that a name from a file cannot move the cursor or reorder the line.</summary>
    public static string Printable(string text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            if (char.IsControl(c) || c is >= '\u2028' and <= '\u202e' or >= '\u2066' and <= '\u2069')
                printable.Append("\\u").Append(((int)c).ToString("x4", CultureInfo.InvariantCulture));
            else
                printable.Append(c);
        }
        return printable.ToString();
    }

    /// <summary>Writes one line of the result, made printable.</summary>
    public void Line(string text = "") => Out.WriteLine(Printable(text));

    /// <summary>Writes text after a lead-in. On a screen it is broken between words, and hangs under its own start.</summary>
    public void Paragraph(string lead, string text)
    {
        int room = OutputIsScreen ? Math.Max(20, Width() - 1 - lead.Length) : int.MaxValue;
        while (text.Length > room && text.LastIndexOf(' ', room) is var space and > 0)
        {
            Line(lead + text[..space]);
            (lead, text) = (new string(' ', lead.Length), text[(space + 1)..]);
        }
        Line(lead + text);
    }

    /// <summary>Writes labelled values, one a line, with the values aligned. A null value leaves its line out.</summary>
    public void Fields(params IEnumerable<(string Label, string? Value)> fields)
    {
        var shown = new List<(string Label, string? Value)>(fields);
        int width = 0;
        foreach (var (label, value) in shown)
            width = Math.Max(width, value is null ? 0 : label.Length);
        foreach (var (label, value) in shown)
        {
            if (value is not null)
                Paragraph(label.PadRight(width + 2), value);
        }
    }

    /// <summary>Writes one JSON value as the result.</summary>
    public void Json(Action<Utf8JsonWriter> write) => Bytes(stream =>
    {
        using (var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
            write(writer);
        stream.WriteByte((byte)'\n');
    });

    /// <summary>Lends standard output to a writer that needs a stream.</summary>
    public void Bytes(Action<Stream> write)
    {
        Out.Flush();
        write(output);
    }

    /// <summary>Tells the user something beside the result.</summary>
    public void Note(string message)
    {
        if (!Silent)
            WriteError("note: " + message);
    }

    /// <summary>Reports a failure.</summary>
    public void Error(string message) => WriteError("error: " + message);

    /// <summary>Shows progress: in place on a screen, otherwise as a line of its own. See <see cref="ProgressLine"/>.</summary>
    public void Status(string text)
    {
        if (Silent)
            return;
        text = Printable(text);
        lock (errorLock)
        {
            statusShown = ErrorIsScreen;
            int width = ErrorIsScreen ? Width() - 1 : 0;
            SendError(ErrorIsScreen ? "\r" + text.PadRight(width)[..width] + "\r" : text + "\n");
        }
    }

    public void ClearStatus()
    {
        lock (errorLock)
        {
            if (statusShown)
                SendError("\r" + new string(' ', Width() - 1) + "\r");
            statusShown = false;
        }
    }

    private static StreamWriter WriterOn(Stream stream) => new(stream, new UTF8Encoding(false), 1 << 14) { NewLine = "\n" };

    private void WriteError(string message)
    {
        lock (errorLock)
        {
            ClearStatus();
            foreach (string line in message.Split('\n'))
                SendError(Printable(line) + "\n");
        }
    }

    private void SendError(string text)
    {
        try
        {
            errorWriter.Write(text);
            errorWriter.Flush();
        }
        catch (IOException)
        {
            // A full or closed log must not end a search, and there is nowhere left to say so.
        }
    }
}
