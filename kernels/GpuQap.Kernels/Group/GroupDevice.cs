using System.Reflection;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace GpuQap.Kernels.Group;

internal enum GroupBackend
{
    Cuda,
    OpenCL,

    /// <summary>ILGPU's CPU accelerator, which imitates a GPU with a thread for each lane.</summary>
    Simulator,
}

/// <summary>An open ILGPU accelerator and the kernels compiled for it. It may be shared between threads.</summary>
internal sealed class GroupDevice : IDisposable
{
    private const int CudaSharedBytes = 48 * 1024;

    private readonly Context context;
    private readonly Dictionary<MethodInfo, GroupLauncher.Launch> kernels = [];

    private GroupDevice(Context context, Accelerator accelerator)
    {
        this.context = context;
        Accelerator = accelerator;
    }

    public Accelerator Accelerator { get; }

    public string Hardware => Accelerator.Name;

    public bool IsGpu => IsGpuDevice(Accelerator.Device);

    public long MemoryBytes => Accelerator is CPUAccelerator ? 1L << 30 : Accelerator.MemorySize;

    /// <summary>Replaces the layout that the device would choose, to prove the other paths on it.</summary>
    public GroupTarget? ForcedTarget { get; set; }

    /// <summary>The name of each device that a back end has, and whether it is a GPU.</summary>
    public static IReadOnlyList<(string Hardware, bool IsGpu)> List(GroupBackend backend)
    {
        using Context context = CreateContext(backend);
        return [.. DevicesOf(context, backend).Select(device => (device.Name, IsGpuDevice(device)))];
    }

    public static GroupDevice Open(GroupBackend backend, int index)
    {
        if (backend == GroupBackend.Simulator)
            return Simulator(warpSize: 2, warps: 2);
        Context context = CreateContext(backend);
        return new(context, DevicesOf(context, backend)[index].CreateAccelerator(context));
    }

    public static GroupDevice Simulator(int warpSize, int warps)
    {
        Context context = KernelCompiler.CreateContext(builder => builder.DefaultCPU());
        return new(context, new CPUDevice(warpSize, warps, 1).CreateCPUAccelerator(context, CPUAcceleratorMode.Parallel));
    }

    /// <summary>The group gives each thread some 16 pairs of the triangle, within one warp and 256 threads.</summary>
    public GroupTarget TargetFor(int size)
    {
        int groupSize = Math.Max(Accelerator.WarpSize, 32);
        while (groupSize < 256 && groupSize * 32L < (long)size * size)
            groupSize *= 2;
        groupSize = Math.Min(groupSize, Accelerator.MaxNumThreadsPerGroup);

        // An OpenCL driver may keep a little shared memory for itself.
        GroupTarget target = ForcedTarget ?? (Accelerator is CLAccelerator
            ? new(groupSize, 0, Accelerator.MaxSharedMemoryPerGroup - 256)
            : new(groupSize, Accelerator.WarpSize, Math.Min(Accelerator.MaxSharedMemoryPerGroup, CudaSharedBytes)));
        return KernelCompiler.RunsOneLane(Accelerator) ? target with { GroupSize = 1 } : target;
    }

    /// <summary>The chains that keep every multiprocessor busy, judging by a group's threads and its 4n² bytes of tables.</summary>
    public int ResidentChains(int size)
    {
        if (!IsGpu)
            return Accelerator.NumMultiprocessors;
        GroupTarget target = TargetFor(size);
        long byThreads = Math.Max(Accelerator.MaxNumThreadsPerMultiprocessor, 1024) / target.GroupSize;
        long tables = 4L * size * size + 1024, byTables = tables > 2L * target.SharedBytes ? 4 : 2L * target.SharedBytes / tables;
        return Accelerator.NumMultiprocessors * (int)Math.Clamp(Math.Min(byThreads, byTables), 2, 16);
    }

    /// <summary>Compiles a kernel the first time that it is asked for.</summary>
    public GroupLauncher.Launch Load(MethodInfo kernel)
    {
        lock (kernels)
        {
            if (!kernels.TryGetValue(kernel, out GroupLauncher.Launch? launch))
                kernels[kernel] = launch = KernelCompiler.Load(Accelerator, kernel).CreateLauncherDelegate<GroupLauncher.Launch>();
            return launch;
        }
    }

    public void Dispose()
    {
        Accelerator.Dispose();
        context.Dispose();
    }

    private static bool IsGpuDevice(Device device) => device is CudaDevice or CLDevice { DeviceType: CLDeviceType.CL_DEVICE_TYPE_GPU };

    // A context without devices is an error to ILGPU, so the CPU is always listed.
    private static Context CreateContext(GroupBackend backend) => KernelCompiler.CreateContext(builder =>
    {
        DriverLibraries.Register();
        builder.DefaultCPU();
        if (backend == GroupBackend.OpenCL)
            OpenCLAccess.AddAllDevices(builder);
    });

    // CUDA devices are not added to the context, which under WSL works only once in a process. OpenCL's GPUs come before its CPUs.
    private static Device[] DevicesOf(Context context, GroupBackend backend) => backend switch
    {
        GroupBackend.Cuda => [.. CudaDevice.GetDevices(device => device.Architecture.HasValue && device.InstructionSet.HasValue)],
        GroupBackend.OpenCL => [.. context.Devices.OfType<CLDevice>().OrderBy(device => !IsGpuDevice(device))],
        _ => [.. context.Devices],
    };
}
