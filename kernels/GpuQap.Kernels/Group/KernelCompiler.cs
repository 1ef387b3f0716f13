using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace GpuQap.Kernels.Group;

/// <summary>The ILGPU settings and repairs under which every kernel is compiled.</summary>
internal static class KernelCompiler
{
    /// <summary>
    /// O2 and full inlining leave no generic pointer, which OpenCL devices may lack. One failed compilation spoils a context for good.
    /// </summary>
    public static Context CreateContext(Action<Context.Builder> addDevices)
    {
        Context context = Context.Create(builder =>
            addDevices(builder.Optimize(OptimizationLevel.O2).Inlining(InliningMode.Aggressive).EnableAlgorithms()));
        Fence.Register(context);
        return context;
    }

    /// <summary>
    /// Whether groups have a single lane and no barriers. That is so on OpenCL's CPU devices, which would run the lanes one after
    /// another anyway; and PoCL 3.1 takes minutes over a search's conditional barriers, and then compiles them wrongly.
    /// </summary>
    public static bool RunsOneLane(Accelerator accelerator) => accelerator is CLAccelerator { DeviceType: CLDeviceType.CL_DEVICE_TYPE_CPU };

    public static Kernel Load(Accelerator accelerator, MethodInfo kernel)
    {
        CompiledKernel compiled = accelerator.AcceleratorType == AcceleratorType.CPU
            ? accelerator.CompileKernel(EntryPointDescription.FromExplicitlyGroupedKernel(kernel))
            : Compile(accelerator.GetBackend(), kernel);
        if (compiled is CLCompiledKernel openCL)
            OpenCLSource.Repair(openCL, RunsOneLane(accelerator));
        return accelerator.LoadKernel(compiled);
    }

    /// <summary>A kernel's CUDA assembly, for which no GPU is needed.</summary>
    public static string ToPtx(Context context, MethodInfo kernel)
    {
        using var backend = new PTXBackend(context, CudaArchitecture.SM_70, CudaInstructionSet.ISA_70, null!);
        return ((PTXCompiledKernel)Compile(backend, kernel)).PTXAssembly;
    }

    public static CompiledKernel Compile(Backend backend, MethodInfo kernel) =>
        backend.Compile(EntryPointDescription.FromExplicitlyGroupedKernel(kernel), KernelSpecialization.Empty, default(PhiIsolation));
}
