namespace GpuQap.Kernels.Chains;

/// <summary>
/// What each operation counts as, in units of about one cycle of a wide vector core. Prices come from the matrices alone, so
/// a policy that shares effort by them decides the same on every machine.
/// </summary>
internal struct WorkPrices
{
    /// <summary>Trying one swap on the local field.</summary>
    public const int Trial = 3;

    /// <summary>The bookkeeping of one step.</summary>
    public const int Step = 40;

    /// <summary>One pass over the delta matrix.</summary>
    public long Scan;

    /// <summary>Rewriting two rows of the delta matrix for a swap, or building one.</summary>
    public long DeltaRow;

    /// <summary>Updating the local field for a swap.</summary>
    public long FieldSwap;

    /// <summary>Building one row of the local field.</summary>
    public long FieldRow;
}
