using GpuQap.Formats;

namespace GpuQap.Experiments.Reports;

/// <summary>What a figure needs to speak in the user's terms. Without names, things are numbered from 1.</summary>
internal sealed record UserTerms(IReadOnlyList<string>? Facilities, IReadOnlyList<string>? Locations, bool Maximize)
{
    public static UserTerms Of(InstanceSummary instance) =>
        new(instance.FacilityNames, instance.LocationNames, instance.Maximize);
}
