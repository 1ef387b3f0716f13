using GpuQap.Formats;
using GpuQap.Problems;

namespace GpuQap;

/// <summary>Reads problems from benchmark files.</summary>
public static class ProblemFile
{
    private static readonly IBenchmarkFormat[] Formats =
        [new QaplibFormat(), new MqapFormat(), new CordeauFormat(), new GapFormat()];

    /// <summary>The names that --format takes.</summary>
    internal static string[] FormatNames => [.. Array.ConvertAll(Formats, format => format.Name), GeneralizedJsonReader.Name];

    /// <summary>Reads a problem of any kind. The file's content tells its layout and its encoding.</summary>
    /// <exception cref="InputException">The file is missing or unusable, or fits two layouts.</exception>
    public static Problem Load(string path) => Load(path, new LoadOptions());

    /// <summary>
    /// Reads a problem in a given layout, named as the command's --format names it, such as "qaplib" or "mqap".
    /// </summary>
    /// <exception cref="InputException">The file is missing or unusable, or there is no such layout.</exception>
    public static Problem Load(string path, string format) => Load(path, new LoadOptions(format));

    /// <summary>Reads one problem of a file that may hold several, as OR-Library's GAP files do.</summary>
    /// <param name="path">The file.</param>
    /// <param name="index">Which problem, from 1, as the command's --index counts.</param>
    /// <param name="maximize">Whether larger costs are better, which benchmark files do not say.</param>
    /// <exception cref="InputException">The file is missing or unusable, or holds no such problem.</exception>
    public static Problem Load(string path, int index, bool maximize = false) =>
        Load(path, new LoadOptions(null, index, maximize));

    internal static Problem Load(string path, LoadOptions options) => InputFile.ReadText(path, text =>
    {
        if (options.Format?.Equals(GeneralizedJsonReader.Name, StringComparison.OrdinalIgnoreCase) ?? text.LooksLikeJson)
            return GeneralizedJsonReader.Read(text, options);
        IBenchmarkFormat? named = options.Format is null ? null : Named(options.Format);
        var file = new NumberFile(text);
        if (named?.Misfit(file) is { } misfit)
            throw new InputException($"{SafeText.Printable(path)}, {misfit}");
        IBenchmarkFormat format = named ?? Recognize(file);
        if (options.Index is not (null or 1) && !format.HoldsSeveral)
            throw InputFile.Error(path, $"holds one problem, so there is no problem {options.Index}.");
        return format.Read(file, options);
    });

    /// <summary>A problem's name from its file's. Only known extensions go: qapStr.25.0.1 is a whole name.</summary>
    internal static string NameOf(string path)
    {
        string name = Path.GetFileName(path);
        while (Path.GetExtension(name).ToLowerInvariant() is ".dat" or ".qap" or ".txt" or ".json" or ".csv" or ".tsv" or ".xlsx"
            && name.LastIndexOf('.') > 0)
        {
            name = Path.GetFileNameWithoutExtension(name);
        }
        return name;
    }

    private static IBenchmarkFormat Named(string name) =>
        Array.Find(Formats, format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"There is no format {SafeText.Quote(name)}. The formats are {string.Join(", ", FormatNames)}.");

    private static IBenchmarkFormat Recognize(NumberFile file)
    {
        IBenchmarkFormat[] fitting = Array.FindAll(Formats, format =>
            (file.Keywords.Count == 0 || format is MqapFormat) && format.Resembles(file) && format.Misfit(file) is null);
        return fitting.Length == 1 ? fitting[0] : throw Unrecognized(file, fitting);
    }

    private static InputException Unrecognized(NumberFile file, IBenchmarkFormat[] fitting)
    {
        if (fitting.Length > 1)
            return InputFile.Error(
                file.Path, $"can be read as {string.Join(" or as ", fitting.Select(f => f.Name))}. Choose with --format.");
        IBenchmarkFormat[] likely = file.Keywords.Count > 0
            ? [new MqapFormat()]
            : [.. Formats.Where(format => format.Resembles(file))];
        return new InputException($"{SafeText.Printable(file.Path)}, {likely[0].Misfit(file)}" +
            string.Concat(likely.Skip(1).Select(format => $" Nor does it fit the {format.Name} format: {format.Misfit(file)}")));
    }
}
