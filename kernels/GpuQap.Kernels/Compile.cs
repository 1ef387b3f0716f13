using System.Runtime.CompilerServices;

namespace GpuQap.Kernels;

/// <summary>How the JIT treats kernel code. Nothing that a search runs may start in the unoptimised first tier.</summary>
internal static class Compile
{
    /// <summary>Small or called from one place.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Has loops of its own, and is optimised from its first call.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
}
