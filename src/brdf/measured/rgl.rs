//! EPFL RGL's `.bsdf` files, in their RGB form. `rgl.wgsl` has the lookup.

use std::f32::consts::TAU;

use super::{SHARED, Table, tensor};

/// The most angles of incidence along either axis.
const MOST_ANGLES: usize = 128;

/// The lookup's code and its table.
pub fn read(bytes: &[u8]) -> Result<(String, Table), String> {
    let tensors = tensor::read(bytes)?;
    let find = |name: &str| tensors.iter().find(|it| it.name == name.as_bytes());
    if find("rgb").is_none() && find("spectra").is_some() {
        return Err("it is spectral; use the material's RGB file, whose name ends in _rgb.bsdf".to_owned());
    }
    let damaged = |name: &str| format!("it is damaged: its field `{name}` is missing, misshapen or not finite");
    let angles = |name: &str| {
        let is_sound = |it: &Vec<f32>| (1..=MOST_ANGLES).contains(&it.len()) && it.is_sorted_by(|a, b| a < b);
        find(name).and_then(|it| it.floats()).filter(is_sound).ok_or_else(|| damaged(name))
    };
    let (phis, thetas) = (angles("phi_i")?, angles("theta_i")?);
    // Tables of at least 2×2 samples, stacked in the shape `outer`.
    let tables = |name: &str, outer: &[usize]| {
        let sound = find(name).and_then(|it| match *it.shape.strip_prefix(outer)? {
            [rows @ 2..=usize::MAX, columns @ 2..=usize::MAX] => Some((it.floats()?, columns, rows)),
            _ => None,
        });
        sound.ok_or_else(|| damaged(name))
    };
    let (ndf, sigma) = (tables("ndf", &[])?, tables("sigma", &[])?);
    let (mut vndf, rgb) =
        (tables("vndf", &[phis.len(), thetas.len()])?, tables("rgb", &[phis.len(), thetas.len(), 3])?);
    let has_jacobian = find("jacobian").and_then(|it| it.bytes.first()).ok_or_else(|| damaged("jacobian"))? != &0;
    let (row_sums, marginals) = integrate(&mut vndf.0, vndf.1, vndf.2);

    let (mut numbers, mut code) = (Vec::new(), format!("{SHARED}{}", include_str!("rgl.wgsl")));
    let stacks = [
        ("NDF", ndf),
        ("SIGMA", sigma),
        ("VNDF", vndf),
        ("RGB", rgb),
        ("ROW_SUMS", (row_sums, 0, 0)),
        ("MARGINALS", (marginals, 0, 0)),
    ];
    for (name, (values, columns, rows)) in stacks {
        code += &format!("const {name} = {}i; const {name}_SIZE = vec2i({columns}, {rows});\n", numbers.len());
        numbers.extend(values);
    }
    if numbers.len() > Table::MOST_NUMBERS {
        return Err(format!("its tables are past the limit of {} numbers", Table::MOST_NUMBERS));
    }
    let is_isotropic = phis.len() <= 2;
    let symmetry = if is_isotropic { 1 } else { (TAU / (phis[phis.len() - 1] - phis[0])).round().min(4.0) as i32 };
    let (tangents, frame) = match is_isotropic {
        true => ("", "any_local_from_world(N)"),
        false => (", X: vec3f, Y: vec3f", "transpose(mat3x3f(X, Y, N))"),
    };
    code += &format!(
        "const SLICES = vec2i({}, {}); const SYMMETRY = {symmetry}i;
        const IS_ISOTROPIC = {is_isotropic}; const HAS_JACOBIAN = {has_jacobian};
        fn slice_position(theta: f32, phi: f32) -> vec2f {{ return vec2f({}, {}); }}
        fn brdf(L: vec3f, V: vec3f, N: vec3f{tangents}) -> vec3f {{ let m = {frame}; return lookup(m * L, m * V); }}",
        thetas.len(),
        phis.len(),
        position_among(&thetas, "theta"),
        position_among(&phis, "phi"),
    );
    Ok((code, Table::new(numbers)))
}

/// WGSL for the index of `variable` among `angles`, with its fraction: each interval adds the share of it passed.
fn position_among(angles: &[f32], variable: &str) -> String {
    let share =
        |[a, b]: &[f32; 2]| format!(" + saturate(({variable} - ({a:e}f)) * {:e}f)", (b - a).recip().min(f32::MAX));
    angles.array_windows().map(share).fold("0.0".to_owned(), |sum, term| sum + &term)
}

/// Scales each slice to integral 1 by the trapezoid rule, with cells of side 1. Gives the running integrals along
/// each row, and those of the rows' totals down each slice.
fn integrate(slices: &mut [f32], columns: usize, rows: usize) -> (Vec<f32>, Vec<f32>) {
    let running = |values: &[f64]| -> Vec<f64> {
        let areas = values.array_windows().map(|[a, b]| 0.5 * (a + b));
        let add = |sum: &mut f64, area: f64| {
            *sum += area;
            Some(*sum)
        };
        std::iter::once(0.0).chain(areas.scan(0.0, add)).collect()
    };
    let (mut row_sums, mut marginals) = (Vec::new(), Vec::new());
    for slice in slices.chunks_mut(columns * rows) {
        let wide: Vec<_> = slice.iter().map(|it| f64::from(*it)).collect();
        let sums: Vec<_> = wide.chunks(columns).flat_map(running).collect();
        let marginal = running(&sums.chunks(columns).map(|row| row[columns - 1]).collect::<Vec<_>>());
        let scale = if marginal[rows - 1] > 0.0 { marginal[rows - 1].recip() } else { 0.0 };
        slice.iter_mut().for_each(|it| *it = (f64::from(*it) * scale) as f32);
        row_sums.extend(sums.iter().map(|it| (it * scale) as f32));
        marginals.extend(marginal.iter().map(|it| (it * scale) as f32));
    }
    (row_sums, marginals)
}
