//! A fit's loop allocates nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use opload::Scale;

use crate::common::{Card, model};

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged, and the counter does not allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's guarantees are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's guarantees are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations(work: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    work();
    ALLOCATIONS.get() - before
}

#[test]
fn only_the_first_round_allocates() {
    let card = Card::new()
        .theory("unpolarized", "nlo")
        .with("targets", "q2 = [1e5]; q2_range = [2, 100]");
    let op = card
        .with("observables", "points = [['F2', 'proton', 0.01, 50]]")
        .build();
    let (xf0, batch) = (op.sample(model), op.sample(model).repeat(8));
    let (mut xf, mut results, mut values) = (xf0.clone(), batch.clone(), [0.0; 13]);
    assert_eq!(
        allocations(|| op.apply(Scale::q2(1e5), &xf0, &mut xf).unwrap()),
        0
    );

    let (mut pdf, mut pdfs) = (op.evolve(&xf0).unwrap(), Vec::new());
    let prepared = op.prepare(&[0.1], &[30.0]).unwrap();
    let mut round = || {
        op.apply(Scale::q2(50.0), &batch, &mut results).unwrap();
        op.apply_transposed(Scale::q2(50.0), &xf0, &mut xf).unwrap();
        pdf.update(&xf0).unwrap();
        op.evolve_batch(&batch, &mut pdfs).unwrap();
        pdf.xf_at_points(&[0.1], &[30.0], &mut values).unwrap();
        pdf.xf_on_grid(&[0.1], &[30.0], &mut values).unwrap();
        pdf.xf_prepared(&prepared, &mut values).unwrap();
        op.evolve_transposed(&[0.1], &[30.0], &values, &mut xf)
            .unwrap();
        op.predict(&xf0, &mut values[..1]).unwrap();
        op.predict_transposed(&values[..1], &mut xf).unwrap();
    };
    assert!(allocations(&mut round) > 0);
    assert_eq!(allocations(&mut round), 0);
}
