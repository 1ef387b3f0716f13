using System.Runtime.InteropServices;
using GpuQap.Kernels.Group;

namespace GpuQap.Engines;

/// <summary>Looks for drivers without starting ILGPU, which would take longer than many a whole search.</summary>
internal static class Drivers
{
    public static bool IsInstalled(GroupBackend backend) => backend switch
    {
        GroupBackend.Cuda => NativeLibrary.TryLoad(OperatingSystem.IsWindows() ? "nvcuda.dll" : "libcuda.so.1", out _),
        GroupBackend.OpenCL => NativeLibrary.TryLoad(
            OperatingSystem.IsWindows() ? "OpenCL.dll"
            : OperatingSystem.IsMacOS() ? "/System/Library/Frameworks/OpenCL.framework/OpenCL"
            : "libOpenCL.so.1",
            out _),
        _ => true,
    };

    /// <summary>
    /// False where OpenCL can offer no GPU that runs these kernels: on Linux without a GPU's device file, and on macOS, whose OpenCL
    /// is too old for ILGPU's code.
    /// </summary>
    public static bool MayHaveOpenCLGpu() => OperatingSystem.IsLinux()
        ? Directory.Exists("/dev/dri") || Array.Exists(["/dev/kfd", "/dev/nvidiactl", "/dev/dxg", "/dev/mali0"], File.Exists)
        : !OperatingSystem.IsMacOS();

    public static string WhyAbsent(GroupBackend backend, int devices) => (backend, devices) switch
    {
        (_, > 0) => $"there {(devices == 1 ? "is only one such device" : $"are only {devices} such devices")}, numbered from 0. " +
            "Run 'gpuqap devices' to list them.",
        (GroupBackend.Cuda, _) when IsInstalled(backend) =>
            "the NVIDIA driver reports no usable GPU. Check nvidia-smi and CUDA_VISIBLE_DEVICES, or use --device cpu.",
        (GroupBackend.Cuda, _) =>
            "no CUDA driver was found. Install NVIDIA's driver on a machine with an NVIDIA GPU (the toolkit is not needed), or use --device cpu.",
        _ => "no OpenCL device was found. Install your GPU vendor's OpenCL runtime, or pocl-opencl-icd to run on the CPU, or use --device cpu.",
    };
}
