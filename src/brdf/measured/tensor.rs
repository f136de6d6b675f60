//! The container of an RGL `.bsdf` file: named arrays.

const CUT_SHORT: &str = "it is cut short";
const FLOAT: u8 = 10;

/// One array.
pub struct Tensor<'a> {
    pub name: &'a [u8],
    pub shape: Vec<usize>,
    pub bytes: &'a [u8],
    kind: u8,
}

impl Tensor<'_> {
    /// Its values, if they are all finite 32-bit floats.
    pub fn floats(&self) -> Option<Vec<f32>> {
        let values = self.bytes.as_chunks().0.iter().map(|it| f32::from_le_bytes(*it));
        (self.kind == FLOAT && values.clone().all(f32::is_finite)).then(|| values.collect())
    }
}

/// Every array in a file.
pub fn read(file: &[u8]) -> Result<Vec<Tensor<'_>>, &'static str> {
    let mut rest =
        file.strip_prefix(b"tensor_file\0\x01\0").ok_or("it is not an RGL file, which starts with `tensor_file`")?;
    let count = number(&mut rest, 4)?;
    if count > 256 {
        return Err("it is damaged: it claims more than 256 fields");
    }
    let tensor = |_| {
        let length = number(&mut rest, 2)?;
        let name = rest.split_off(..length).ok_or(CUT_SHORT)?;
        let (rank, kind, offset) = (number(&mut rest, 2)?, number(&mut rest, 1)?, number(&mut rest, 8)?);
        let shape: Vec<_> = (0..rank).map(|_| number(&mut rest, 8)).collect::<Result<_, _>>()?;
        let width = [1, 1, 2, 2, 4, 4, 8, 8, 2, 4, 8]
            .get(kind.wrapping_sub(1))
            .ok_or("it is damaged: a field has no known type")?;
        let length = shape.iter().fold(*width, |total: usize, side| total.saturating_mul(*side));
        let bytes = file.get(offset..offset.saturating_add(length)).ok_or(CUT_SHORT)?;
        Ok(Tensor { name, shape, bytes, kind: kind as u8 })
    };
    (0..count).map(tensor).collect()
}

/// Takes a little-endian number of `width` bytes.
fn number(rest: &mut &[u8], width: usize) -> Result<usize, &'static str> {
    let bytes = rest.split_off(..width).ok_or(CUT_SHORT)?;
    Ok(bytes.iter().rev().fold(0, |high: usize, byte| high.saturating_mul(256).saturating_add(usize::from(*byte))))
}
