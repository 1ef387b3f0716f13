using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace GpuQap.Kernels.Simd;

/// <summary>
/// Has the JIT compile a workspace's hot methods, and those of the structs that it is made of, ahead of their first call.
/// </summary>
internal static class Precompiler
{
    private const BindingFlags Members =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly ConcurrentDictionary<Type, bool> Compiled = new();

    public static void Compile(Type workspace, Type search, Type neighbourhood)
    {
        if (!Compiled.TryAdd(workspace, true))
            return;
        Type[] stepArguments = [typeof(SoloChain), neighbourhood];
        Compile(workspace, stepArguments);
        Compile(search, stepArguments);
    }

    // A generic hot method is generic over the chain, and then perhaps over the neighbourhood.
    private static void Compile(Type type, Type[] stepArguments)
    {
        foreach (MethodInfo method in type.GetMethods(Members))
        {
            if ((method.MethodImplementationFlags & MethodImplAttributes.AggressiveOptimization) == 0)
                continue;
            Type[] arguments = [.. type.GetGenericArguments(), .. stepArguments[..method.GetGenericArguments().Length]];
            RuntimeHelpers.PrepareMethod(method.MethodHandle, Array.ConvertAll(arguments, argument => argument.TypeHandle));
        }
        foreach (FieldInfo part in type.GetFields(Members))
        {
            if (part.FieldType.IsValueType && part.FieldType.Assembly == type.Assembly)
                Compile(part.FieldType, stepArguments);
        }
    }
}
