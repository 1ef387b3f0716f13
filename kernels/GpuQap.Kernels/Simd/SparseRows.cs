using System.Numerics;
using System.Runtime.CompilerServices;

namespace GpuQap.Kernels.Simd;

/// <summary>
/// The two products that build and update a local field. Each first lists the rows whose factor is not zero, and then goes
/// through the list once for every strip of up to four vectors, which stay in registers.
/// </summary>
internal readonly unsafe struct SparseRows<TVector, T, TLanes>(RowShape shape, AlignedMemory storage)
    where TVector : struct
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TVector, T>
{
    private readonly T* differences = storage.AllocateRows<T>(shape, 1);
    private readonly int* listed = storage.Allocate<int>(shape.Size);

    /// <summary>matrix[i] += (plus[i] − minus[i])·row, for every i.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddOuterProduct(T* matrix, T* plus, T* minus, T* row)
    {
        T* factors = differences;
        nint size = shape.Size, stride = shape.Stride, l = -shape.Padding;
        for (nint i = l; i < size; i += TLanes.Count)
            TLanes.Store(factors + i, TLanes.Subtract(TLanes.Load(plus + i), TLanes.Load(minus + i)));
        int* end = ListNonzero(factors);

        for (; l + 4 * TLanes.Count <= size; l += 4 * TLanes.Count)
        {
            TVector r0 = TLanes.Load(row + l), r1 = TLanes.Load(row + l + TLanes.Count);
            TVector r2 = TLanes.Load(row + l + 2 * TLanes.Count), r3 = TLanes.Load(row + l + 3 * TLanes.Count);
            for (int* i = listed; i < end; i++)
            {
                TVector factor = TLanes.LoadBroadcast(factors + *i);
                T* strip = matrix + *i * stride + l;
                AddProduct(strip, factor, r0);
                AddProduct(strip + TLanes.Count, factor, r1);
                AddProduct(strip + 2 * TLanes.Count, factor, r2);
                AddProduct(strip + 3 * TLanes.Count, factor, r3);
            }
        }
        if (l + 2 * TLanes.Count <= size)
        {
            TVector r0 = TLanes.Load(row + l), r1 = TLanes.Load(row + l + TLanes.Count);
            for (int* i = listed; i < end; i++)
            {
                TVector factor = TLanes.LoadBroadcast(factors + *i);
                T* strip = matrix + *i * stride + l;
                AddProduct(strip, factor, r0);
                AddProduct(strip + TLanes.Count, factor, r1);
            }
            l += 2 * TLanes.Count;
        }
        if (l < size)
        {
            TVector r0 = TLanes.Load(row + l);
            for (int* i = listed; i < end; i++)
                AddProduct(matrix + *i * stride + l, TLanes.LoadBroadcast(factors + *i), r0);
        }
    }

    /// <summary>row += Σ_j factors[j]·matrix[order[j]].</summary>
    [MethodImpl(Compile.Hot)]
    public void AddCombination(T* row, T* factors, T* matrix, int* order)
    {
        int* end = ListNonzero(factors);
        nint size = shape.Size, stride = shape.Stride, l = -shape.Padding;
        for (; l + 4 * TLanes.Count <= size; l += 4 * TLanes.Count)
        {
            TVector s0 = TLanes.Load(row + l), s1 = TLanes.Load(row + l + TLanes.Count);
            TVector s2 = TLanes.Load(row + l + 2 * TLanes.Count), s3 = TLanes.Load(row + l + 3 * TLanes.Count);
            for (int* j = listed; j < end; j++)
            {
                TVector factor = TLanes.LoadBroadcast(factors + *j);
                T* strip = matrix + order[*j] * stride + l;
                s0 = PlusProduct(s0, factor, strip);
                s1 = PlusProduct(s1, factor, strip + TLanes.Count);
                s2 = PlusProduct(s2, factor, strip + 2 * TLanes.Count);
                s3 = PlusProduct(s3, factor, strip + 3 * TLanes.Count);
            }
            TLanes.Store(row + l, s0);
            TLanes.Store(row + l + TLanes.Count, s1);
            TLanes.Store(row + l + 2 * TLanes.Count, s2);
            TLanes.Store(row + l + 3 * TLanes.Count, s3);
        }
        if (l + 2 * TLanes.Count <= size)
        {
            TVector s0 = TLanes.Load(row + l), s1 = TLanes.Load(row + l + TLanes.Count);
            for (int* j = listed; j < end; j++)
            {
                TVector factor = TLanes.LoadBroadcast(factors + *j);
                T* strip = matrix + order[*j] * stride + l;
                s0 = PlusProduct(s0, factor, strip);
                s1 = PlusProduct(s1, factor, strip + TLanes.Count);
            }
            TLanes.Store(row + l, s0);
            TLanes.Store(row + l + TLanes.Count, s1);
            l += 2 * TLanes.Count;
        }
        if (l < size)
        {
            TVector s0 = TLanes.Load(row + l);
            for (int* j = listed; j < end; j++)
                s0 = PlusProduct(s0, TLanes.LoadBroadcast(factors + *j), matrix + order[*j] * stride + l);
            TLanes.Store(row + l, s0);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static TVector PlusProduct(TVector sum, TVector factor, T* values) =>
        TLanes.Add(sum, TLanes.Multiply(factor, TLanes.Load(values)));

    [MethodImpl(Compile.Inline)]
    private static void AddProduct(T* sum, TVector factor, TVector values) =>
        TLanes.Store(sum, TLanes.Add(TLanes.Multiply(factor, values), TLanes.Load(sum)));

    // The padding is zero, so it is never listed.
    [MethodImpl(Compile.Inline)]
    private int* ListNonzero(T* factors)
    {
        int* end = listed;
        for (int i = -shape.Padding; i < shape.Size; i += TLanes.Count)
        {
            ulong lanes = TLanes.EqualMask(TLanes.Load(factors + i), default) ^ ((1UL << TLanes.Count) - 1);
            for (; lanes != 0; lanes &= lanes - 1)
                *end++ = i + BitOperations.TrailingZeroCount(lanes);
        }
        return end;
    }
}
