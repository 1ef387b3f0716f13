using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using GpuQap.Pareto;

namespace GpuQap.Algorithms.Fronts;

/// <summary>Has the JIT compile the host's hot methods before the clock starts, as the engines do with the chains'.</summary>
internal static class HostCode
{
    private const BindingFlags Members =
        BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly Type[] Shared =
        [typeof(ReportingBatch), typeof(NdNode), typeof(FrontPoint), typeof(Simplex), typeof(Crossovers)];

    private static readonly ConcurrentDictionary<Type, bool> Compiled = new();

    /// <summary>Compiles a search's own code, and that of the parts that it holds.</summary>
    public static void Precompile(Type search)
    {
        Compile(search);
        Compile(typeof(FrontSearch));
        Array.ForEach(Shared, Compile);
    }

    private static void Compile(Type type)
    {
        bool isOurs = type.Namespace == typeof(HostCode).Namespace || type.Namespace == typeof(Archive).Namespace;
        if (!(isOurs || Array.IndexOf(Shared, type) >= 0) || type.IsGenericType || !Compiled.TryAdd(type, true))
            return;
        foreach (MethodInfo method in type.GetMethods(Members))
        {
            if ((method.MethodImplementationFlags & MethodImplAttributes.AggressiveOptimization) != 0 && !method.IsGenericMethod)
                RuntimeHelpers.PrepareMethod(method.MethodHandle);
        }
        foreach (FieldInfo part in type.GetFields(Members))
            Compile(part.FieldType.GetElementType() ?? part.FieldType);
    }
}
