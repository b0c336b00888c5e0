//! Bytes that have changed since they were sealed.

use opload::internal::preamble;
use opload::{Error, Operator, Scale};

use crate::example;
use crate::exercise::open_and_use;
use crate::seal::seal;

/// What a fit does, which never asks for a verification.
fn use_every_section(file: &[u8]) -> Result<(), Error> {
    let op = Operator::from_bytes(file)?.at(0.3)?;
    let xf0 = op.sample(|_, x| x);
    op.evolve(&xf0)?;
    op.predict(&xf0, &mut [0.0])
}

#[test]
fn every_truncation_is_detected() {
    let file = seal(example::header());
    open_and_use(&file).unwrap();
    assert!(matches!(open_and_use(&[]), Err(Error::NotAnArtifact)));
    for len in 1..file.len() {
        let result = Operator::from_bytes(&file[..len]);
        assert!(matches!(result, Err(Error::Truncated { found, .. }) if found == len as u64));
    }
}

#[test]
fn appended_bytes_are_detected() {
    for extra in [1, 64] {
        let file = [seal(example::header()), vec![0; extra]].concat();
        assert!(matches!(open_and_use(&file), Err(Error::Damaged { .. })));
    }
}

#[test]
fn every_flipped_bit_is_detected_by_use_and_by_verification() {
    // The example has padding of each kind: unused subtrees, after the header, in panels and after strips.
    let mut header = example::header();
    // No use reads an addition that it does not know.
    header.additions[0].section_bytes = 0;
    assert!(header.encode().unwrap().ends_with(&[0; 4]));
    let mut file = seal(header);
    use_every_section(&file).unwrap();
    for bit in 0..8 * file.len() {
        file[bit / 8] ^= 1 << (bit % 8);
        let verified = Operator::from_bytes(&file).and_then(|op| op.verify());
        for result in [use_every_section(&file), verified] {
            let as_documented = match bit {
                ..64 => matches!(result, Err(Error::NotAnArtifact)),
                // The version 2 becomes 0, or else a higher one.
                64 | 66..96 => matches!(result, Err(Error::NewerFormat { .. })),
                _ => matches!(result, Err(Error::Damaged { .. })),
            };
            assert!(as_documented, "bit {bit}: {result:?}");
        }
        file[bit / 8] ^= 1 << (bit % 8);
    }
}

#[test]
fn each_method_checks_the_sections_that_it_reads_and_no_others() {
    let intact = seal(example::header());
    let [stored, lower, upper] = [4.0, 10.0, 20.0].map(Scale::q2);
    for (map, term) in (0..7).flat_map(|map| [(map, 0), (map, 1)]).take(13) {
        let mut file = intact.clone();
        file[preamble::BYTES + 192 * map + 128 * term] ^= 1;
        let opened = Operator::from_bytes(&file).unwrap();
        assert!(matches!(opened.verify(), Err(Error::Damaged { .. })));
        for (op, varied) in [(opened.clone(), false), (opened.at(0.3).unwrap(), true)] {
            let (xf0, mut xf) = ([1.0; 28], [0.0; 28]);
            let calls: [(_, &[usize]); 12] = [
                (op.apply(stored, &xf0, &mut xf), &[0]),
                (op.apply(lower, &xf0, &mut xf), &[1, 2]),
                (op.apply(upper, &xf0, &mut xf), &[3, 4]),
                (op.apply_transposed(lower, &xf0, &mut xf), &[1, 2]),
                (op.matrix(lower).map(drop), &[1, 2]),
                (
                    op.evolve_transposed(&[0.3], &[10.0], &[1.0; 14], &mut xf),
                    &[1, 2],
                ),
                (op.evolve(&xf0).map(drop), &[0, 1, 2, 3, 4]),
                (op.evolve_batch(&xf0, &mut Vec::new()), &[0, 1, 2, 3, 4]),
                (op.predict(&xf0, &mut [0.0]), &[5]),
                (op.predict_transposed(&[1.0], &mut xf), &[5]),
                (op.prediction_matrix(0).map(drop), &[5]),
                (
                    op.clone().without_verification().evolve(&xf0).map(drop),
                    &[],
                ),
            ];
            // The value that a file opens with needs only the first term in alpha_s.
            let values =
                calls.map(|(result, maps)| (result, maps.contains(&map) && (varied || term == 0)));
            let derivatives = [
                (
                    op.apply_derivative(lower, &xf0, &mut xf),
                    (1..3).contains(&map),
                ),
                (op.evolve_with_derivative(&xf0).map(drop), map < 5),
                (
                    op.predict_derivative(1, &xf0, &mut [0.0]),
                    (map, term) == (5, 1),
                ),
            ];
            for (call, (result, reads)) in values.into_iter().chain(derivatives).enumerate() {
                match result {
                    Ok(()) => assert!(!reads, "call {call}"),
                    Err(Error::Damaged { .. }) => assert!(reads, "call {call}"),
                    Err(other) => panic!("call {call}: {other}"),
                }
            }
        }
    }
}

#[test]
fn a_file_with_other_content_cannot_keep_its_digest() {
    let file = seal(example::header());
    let digest = Operator::from_bytes(&file).unwrap().digest();
    assert_eq!(digest.as_bytes(), blake3::hash(&file).as_bytes());

    // The header is changed and its hash mended, while the subtrees stay as they were.
    let mut forged = file.clone();
    let header = file.len() - example::header().encode().unwrap().len()..file.len();
    forged[header.start] += 1;
    let hash = blake3::hash(&forged[header]);
    forged[24..56].copy_from_slice(hash.as_bytes());
    forged[56..64].fill(0);
    let checksum = blake3::hash(&forged[..preamble::BYTES]);
    forged[56..64].copy_from_slice(&checksum.as_bytes()[..8]);

    let op = Operator::from_bytes(&forged).unwrap();
    assert!(matches!(op.verify(), Err(Error::Damaged { .. })));
    assert!(matches!(
        op.with_digest(digest),
        Err(Error::DigestMismatch { .. })
    ));
}
