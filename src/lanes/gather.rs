//! From a row of numbers for each lane to a [`Wide`] for each column.

use glam::Vec3;

use super::{Ints, Isa, LANES, Wide, Wide3};

/// Eight numbers that one lane takes together.
pub type Row = [f32; 8];

/// Two vectors and two numbers, as [`gather_vectors`] reads them.
pub fn row(a: Vec3, b: Vec3, c: f32, d: f32) -> Row {
    [a.x, a.y, a.z, b.x, b.y, b.z, c, d]
}

/// The record of `table` at each lane's index; the last, for an index past the end. There must be a record.
#[inline(always)]
pub fn look_up<I: Isa, T>(table: &[T], indices: Ints<I>) -> [&T; LANES] {
    let mut records = [&table[0]; LANES];
    for (record, &index) in records.iter_mut().zip(indices.iter()) {
        *record = &table[(index as usize).min(table.len() - 1)];
    }
    records
}

/// [`gather`], for a [`row`].
#[inline(always)]
pub fn gather_vectors<I: Isa, const ROWS: usize>(
    records: &[&[Row; ROWS]; LANES],
    row: usize,
) -> (Wide3<I>, Wide3<I>, Wide<I>, Wide<I>) {
    let [a, b, c, d, e, f, g, h] = gather(records, row);
    (Wide3([a, b, c]), Wide3([d, e, f]), g, h)
}

/// The same, where every lane has one `row`.
#[inline(always)]
pub fn splat_vectors<I: Isa>(&[a, b, c, d, e, f, g, h]: &Row) -> (Wide3<I>, Wide3<I>, Wide<I>, Wide<I>) {
    (Wide3::from(Vec3::new(a, b, c)), Wide3::from(Vec3::new(d, e, f)), Wide::from(g), Wide::from(h))
}

/// Column by column, row number `row` of each lane's record.
#[inline(always)]
pub fn gather<I: Isa, const ROWS: usize>(records: &[&[Row; ROWS]; LANES], row: usize) -> [Wide<I>; 8] {
    let mut columns = [Wide::from(0.0); 8];
    #[cfg(target_arch = "x86_64")]
    if fearless_simd::Simd::level(I::simd()).as_avx2().is_some() {
        let [mut low, mut high] = [[&records[0][row]; 8]; 2];
        for lane in 0..8 {
            (low[lane], high[lane]) = (&records[lane][row], &records[lane + 8][row]);
        }
        // SAFETY: `I` proves that the processor has AVX.
        let (low, high) = unsafe { (transpose_avx(low), transpose_avx(high)) };
        for (index, column) in columns.iter_mut().enumerate() {
            *column = Wide::from_halves(low[index], high[index]);
        }
        return columns;
    }
    for (lane, record) in records.iter().enumerate() {
        for (column, value) in columns.iter_mut().zip(record[row]) {
            column[lane] = value;
        }
    }
    columns
}

/// # Safety
///
/// The processor must have AVX.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
unsafe fn transpose_avx(rows: [&Row; 8]) -> [Row; 8] {
    use std::arch::x86_64::*;
    // SAFETY: each load takes four numbers from the start or the middle of a row of eight.
    unsafe {
        let mut columns = [_mm256_setzero_ps(); 8];
        for first in [0, 4] {
            let mut pairs = [_mm256_setzero_ps(); 4];
            for (lane, pair) in pairs.iter_mut().enumerate() {
                *pair = _mm256_loadu2_m128(rows[lane + 4].as_ptr().add(first), rows[lane].as_ptr().add(first));
            }
            let [a, b, c, d] = pairs;
            let (ab_low, ab_high) = (_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
            let (cd_low, cd_high) = (_mm256_unpacklo_ps(c, d), _mm256_unpackhi_ps(c, d));
            columns[first] = _mm256_shuffle_ps::<0x44>(ab_low, cd_low);
            columns[first + 1] = _mm256_shuffle_ps::<0xee>(ab_low, cd_low);
            columns[first + 2] = _mm256_shuffle_ps::<0x44>(ab_high, cd_high);
            columns[first + 3] = _mm256_shuffle_ps::<0xee>(ab_high, cd_high);
        }
        bytemuck::cast(columns)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::{InstructionSet, Kernel};

    struct Transposing;

    impl Kernel for Transposing {
        type Output = [[f32; LANES]; 8];

        fn run<I: Isa>(self) -> Self::Output {
            let record = |lane: usize| [[0.0; 8], std::array::from_fn(|column| (100 * lane + column) as f32)];
            let records: [[Row; 2]; LANES] = std::array::from_fn(record);
            gather::<I, 2>(&records.each_ref(), 1).map(|column| *column)
        }
    }

    #[test]
    fn rows_become_columns_on_every_vector_path() {
        let want: [[f32; LANES]; 8] =
            std::array::from_fn(|column| std::array::from_fn(|lane| (100 * lane + column) as f32));
        for set in [InstructionSet::Baseline, InstructionSet::Avx2, InstructionSet::Avx512] {
            assert_eq!(set.run(Transposing), want, "{set:?}");
        }
    }
}
