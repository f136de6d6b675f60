// From a linear colour to what a pane's texture is given. src/picture/display.rs has the same curves, with their sources.
//
// src/gpu/shader.rs sets TONE_MAPPED, TONE_MAP, UNDO_SRGB and MARKS_CLIPPING. A capture has none of them.

fn neutral(exposed: vec3f) -> vec3f {
    let least = min(min(exposed.r, exposed.g), exposed.b);
    let color = exposed - select(0.04, least - 6.25 * least * least, least < 0.08);
    let peak = max(max(color.r, color.g), color.b);
    if peak < 0.76 {
        return color;
    }
    let new_peak = 1.0 - 0.0576 / (peak - 0.52);
    return mix(vec3f(new_peak), color * (new_peak / peak), 1.0 / (0.15 * (peak - new_peak) + 1.0));
}

fn tone_mapped(color: vec3f) -> vec3f {
    let c = clamp(color * frame.exposure, vec3f(), vec3f(1e9));
    if TONE_MAP == TONE_MAP_REINHARD {
        return c / (1.0 + c);
    }
    if TONE_MAP == TONE_MAP_ACES {
        return c * (2.51 * c + 0.03) / (c * (2.43 * c + 0.59) + 0.14);
    }
    if TONE_MAP == TONE_MAP_NEUTRAL {
        return neutral(c);
    }
    return c;
}

// Stripes where a channel rounds to the greatest byte.
fn with_clipping_marked(color: vec3f, pixel: vec2f) -> vec3f {
    let stripe = select(vec3f(1.0, 0.0, 0.12), vec3f(), fract((pixel.x + pixel.y) / 10.0) < 0.4);
    return select(color, stripe, MARKS_CLIPPING && max(max(color.r, color.g), color.b) > 0.9955);
}

fn displayed(linear_color: vec3f, pixel: vec2f) -> vec3f {
    var color = linear_color;
    if TONE_MAPPED {
        color = tone_mapped(color);
    }
    if UNDO_SRGB {
        // The target applies the sRGB curve, which `encoding: Linear` does not want.
        let c = saturate(color);
        color = select(pow((c + 0.055) / 1.055, vec3f(2.4)), c / 12.92, c <= vec3f(0.04045));
    }
    return with_clipping_marked(color, pixel);
}
