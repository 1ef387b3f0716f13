using System.Numerics;
using System.Runtime.CompilerServices;

namespace GpuQap.Kernels.Simd;

/// <summary>
/// A column of the local field, or the difference of two, as a product of the flows with a vector of distances. It adds four rows
/// of flows at a time, walking memory straight through. With 16-bit factors each of those rows is a pair.
/// </summary>
internal readonly unsafe struct FieldColumn<TVector,
    T, TLanes, TFactor>(VectorMatrices<T> matrices, int terms, AlignedMemory storage)
    where TVector : struct
    where T : unmanaged, IBinaryInteger<T>
    where TLanes : struct, ILanes<TVector, T>
{
    private readonly T* column = storage.AllocateRows<T>(matrices.Shape, 1);

    // The distances in the order of the rows that they multiply, with zeros after them.
    private readonly T* factors = storage.Allocate<T>(terms * matrices.Shape.Stride + 8);

    /// <summary>Linear[plus] − Linear[minus] + Σ_t A_t·distances_t; a negative minus stands for no row.</summary>
    [MethodImpl(Compile.Hot)]
    public T* Compute(T* distances, int plus, int minus)
    {
        nint size = matrices.Shape.Size, stride = matrices.Shape.Stride, first = -matrices.Shape.Padding;
        T* sum = column, linear = matrices.Linear, factor = factors;
        for (nint k = first; k < size; k += TLanes.Count)
        {
            TVector start = linear == null ? default : TLanes.Load(linear + plus * stride + k);
            TLanes.Store(
                sum + k, linear == null || minus < 0 ? start : TLanes.Subtract(start, TLanes.Load(linear + minus * stride + k)));
        }

        nint rows = terms * size;
        T* row = matrices.Flows;
        if (typeof(TFactor) == typeof(short))
        {
            for (nint k = 0; k < size; k += TLanes.Count)
                TLanes.StoreHalves((short*)factor + k, TLanes.Load(distances + k));
            rows = (size + 1) >> 1;
            row = matrices.PairedFlows;
        }
        else if (terms == 1)
        {
            factor = distances;
        }
        else
        {
            // A term's columns are the other term's rows.
            new Span<T>(distances + stride, (int)size).CopyTo(new Span<T>(factor, (int)size));
            new Span<T>(distances, (int)size).CopyTo(new Span<T>(factor + size, (int)size));
        }

        // Past the last row the flows are zero, so it does not matter what the factors are.
        for (T* end = factor + rows; factor < end; factor += 4, row += 4 * stride)
        {
            TVector f0 = TLanes.LoadBroadcast(factor), f1 = TLanes.LoadBroadcast(factor + 1);
            TVector f2 = TLanes.LoadBroadcast(factor + 2), f3 = TLanes.LoadBroadcast(factor + 3);
            T* row1 = row + stride, row2 = row1 + stride, row3 = row2 + stride;
            for (nint k = first; k < size; k += TLanes.Count)
            {
                TVector low = TLanes.Add(Product(f0, row + k), Product(f1, row1 + k));
                TVector high = TLanes.Add(Product(f2, row2 + k), Product(f3, row3 + k));
                TLanes.Store(sum + k, TLanes.Add(TLanes.Add(low, high), TLanes.Load(sum + k)));
            }
        }
        return sum;
    }

    [MethodImpl(Compile.Inline)]
    private static TVector Product(TVector factor, T* flows) =>
        Factors<TVector, T, TLanes, TFactor>.Multiply(factor, TLanes.Load(flows));
}
