using System.Numerics;
using System.Runtime.CompilerServices;
using GpuQap.Kernels.Chains;

namespace GpuQap.Kernels.Simd;

/// <summary>
/// Keeps the tabu list in the chain's memory, as <see cref="TabuRule"/> lays it out, and derives pairs' expiries from it.
/// </summary>
internal readonly unsafe struct VectorTabuList<TVector, T, TLanes>(VectorMatrices<T> matrices)
    where TVector : struct
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TVector, T>
{
    /// <summary>After u and v have swapped, forbids their return and gives their pairs' expiries, a row each.</summary>
    [MethodImpl(Compile.Hot)]
    public void ForbidReturns(ref SoloChain chain, int u, int v, int until, T* expiries)
    {
        nint size = chain.Size;
        int* p = chain.Locations, list = chain.Memories;
        for (int twin = matrices.TwinsStart[u]; twin < matrices.TwinsEnd[u]; twin++)
            list[p[v] * size + twin] = until;
        for (int twin = matrices.TwinsStart[v]; twin < matrices.TwinsEnd[v]; twin++)
            list[p[u] * size + twin] = until;

        T* expiriesV = expiries + matrices.Shape.Stride;
        int* listU = list + u, listV = list + v;
        for (nint k = 0; k < size; k++)
        {
            nint row = p[k] * size;
            expiries[k] = Scalar.Narrow<T>(listU[row]);
            expiriesV[k] = Scalar.Narrow<T>(listV[row]);
        }
        JoinPartners(u, list + p[u] * size, expiries);
        JoinPartners(v, list + p[v] * size, expiriesV);
    }

    /// <summary>Forbids swapping u and v again, and gives that pair's expiry.</summary>
    [MethodImpl(Compile.Inline)]
    public T ForbidPair(ref SoloChain chain, int u, int v, int until)
    {
        chain.Memories[u * chain.Size + v] = chain.Memories[v * chain.Size + u] = until;
        return Scalar.Narrow<T>(v < matrices.TwinsEnd[u] ? int.MaxValue : until);
    }

    /// <summary>The expiries of one facility's pairs.</summary>
    [MethodImpl(Compile.Hot)]
    public void ReadExpiries(ref SoloChain chain, TabuRule rule, int facility, T* expiries)
    {
        nint size = chain.Size;
        int* p = chain.Locations, list = chain.Memories;
        for (nint k = 0; k < size; k++)
            expiries[k] = Scalar.Narrow<T>(list[(rule == TabuRule.Pairs ? k : p[k]) * size + facility]);
        JoinPartners(facility, list + (rule == TabuRule.Pairs ? facility : p[facility]) * size, expiries);
    }

    // A pair is free as soon as either of its entries has expired. Twins never are.
    [MethodImpl(Compile.Inline)]
    private void JoinPartners(int facility, int* partners, T* expiries)
    {
        for (nint k = -matrices.Shape.Padding; k < matrices.Shape.Size; k += TLanes.Count)
            TLanes.Store(expiries + k, TLanes.Min(TLanes.Load(expiries + k), TLanes.LoadInts(partners + k)));
        int start = matrices.TwinsStart[facility], end = matrices.TwinsEnd[facility];
        if (end - start > 1)
            new Span<T>(expiries + start, end - start).Fill(Scalar.Narrow<T>(int.MaxValue));
    }
}
