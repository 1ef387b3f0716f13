using GpuQap.Experiments.Indicators;

namespace GpuQap.Experiments.Tests.Indicators;

public class PointSetReaderTests
{
    [Theory]
    [InlineData("a.txt", "1 8\n2.5 6\n\n\n3 5\n")]
    [InlineData("a.txt", "\uFEFF# first\r\n 1\t8 \r\n2.5e0  6 # knee\r\n# second\r\n3 5")]
    [InlineData("a.txt", "1 8\r\r\n2.5 6\r\r\n\r\r\n3 5\r\r\n")]
    [InlineData("a.csv", "1,8\n2.5,6\n,\n3,5\n")]
    [InlineData("a.csv", "id;f1;f2;run\n1;1;8;x\n2;3;5;y\n3;2.5;6;x\n")]
    [InlineData("a.csv", "cost1,cost2,1,\"a;b\"\n1,8,2,1\n2.5,6,\"x,y\",2\n\n3,5,1,2\n")]
    [InlineData("a.PO", "2 1 3 1 8\n1 2 3 2.5 6\n\n3 2 1 3 5\n")]
    [InlineData("best", "1 8 0000000000000000000000000000000001\n2.5 6 0100000000000000000000000000000000\n\n"
        + "3 5 0100000000000000000000000000000000")]
    public void Reads_the_same_runs_from_every_layout(string name, string text)
    {
        using var folder = new ScratchFolder();
        Assert.Equal([[1, 8, 2.5, 6], [3.0, 5]], PointSetReader.Read(folder.Write(name, text), _ => { })
            .Select(set => set.Values.ToArray()));
    }

    [Theory]
    [InlineData("", "holds no points")]
    [InlineData("# nothing\n\n", "holds no points")]
    [InlineData("1 2\n\n3 4 5\n", "line 3: has 3 value(s)")]
    [InlineData("1 2\n3 x\n", "line 2: 'x' is not")]
    [InlineData("x 2\n3 4\n", "line 1: 'x' is not")]
    [InlineData("nan inf\n", "line 1: 'nan' is not")]
    [InlineData("1 1e999\n", "'1e999' is not a finite")]
    [InlineData("12,5\n13,5\n", "one number or two")]
    [InlineData("12,5 3,5\n", "decimals with a point")]
    [InlineData("1 2\n12,5 3\n", "decimals with a point")]
    [InlineData("12,5;3,5\n", "decimals with a point")]
    public void Refuses_what_it_cannot_be_sure_of(string text, string message)
    {
        using var folder = new ScratchFolder();
        Assert.Contains(message,
            Assert.Throws<InputException>(() => PointSetReader.Read(folder.Write("a.txt", text), _ => { })).Message);
    }
}
