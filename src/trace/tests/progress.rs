//! The same picture however it is asked for.

use super::*;

#[test]
fn refining_goes_from_coarse_to_the_rendered_picture() {
    let (stage, request) = (stage(MEDLEY), Request::new(261, 131));
    for view in [ray(3), path(5, 2)] {
        let (mut tracer, mut shown, progress) = (Tracer::default(), Vec::new(), Progress::default());
        tracer
            .refine(&stage, &view, &request, &progress, &mut |picture, samples| shown.push((picture.clone(), samples)));
        assert!(shown[0].1 == 0 && shown[0].0.size == UVec2::new(131, 66));
        assert!(shown.is_sorted_by_key(|(_, samples)| *samples) && progress.fraction() == 1.0);
        assert!(shown.pop() == tracer.render(&stage, &view, &request, &progress).zip(view.samples));
    }
}

#[test]
fn one_pixel_is_exactly_that_of_the_picture() {
    let (stage, view, request) = (stage(MEDLEY), path(37, 8), Request { seed: 5, ..Request::new(11, 9) });
    let mut tracer = Tracer::default();
    let picture = tracer.render(&stage, &view, &request, &Progress::default()).unwrap();
    for (x, y) in (0..11).flat_map(|x| (0..9).map(move |y| (x, y))) {
        assert_eq!(tracer.pixel(&stage, &view, &request, UVec2::new(x, y)), picture.at(x, y));
    }
}

#[test]
fn nothing_is_shown_after_cancelling() {
    let (stage, view, request) = (stage(MEDLEY), path(1 << 20, 8), Request::new(600, 600));
    let (mut tracer, progress, mut shown) = (Tracer::default(), Progress::default(), 0);
    tracer.refine(&stage, &view, &request, &progress, &mut |_, _| {
        shown += 1;
        progress.cancel();
    });
    assert_eq!((shown, tracer.render(&stage, &view, &request, &progress)), (1, None));
}

#[test]
fn an_empty_stage_is_its_background() {
    for view in [ray(4), path(4, 8)] {
        assert_near(mean(&render(&stage("background: (0.5, 0.5, 0.5)"), &view, 3)), 0.5, 1e-6);
    }
}
