using ILGPU;
using ILGPU.Runtime.OpenCL;

namespace GpuQap.Kernels.Group;

/// <summary>
/// Opens OpenCL devices that lack the generic address space, which ILGPU refuses although these kernels never use it. The self-test
/// decides whether such a device works.
/// </summary>
internal static class OpenCLAccess
{
    public static void AddAllDevices(Context.Builder builder) => builder.OpenCL(device =>
    {
        typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!.SetValue(device.Capabilities, true);
        return true;
    });
}
