//! Files whose hashes all hold, whatever their headers say.

use opload::internal::header::{Header, Strip};
use opload::internal::numbers::{WIDTHS, encode};
use opload::internal::preamble::{self, Preamble};

/// Sections that a header asks for beyond this size are left out.
const MAX_SECTION_BYTES: u64 = 1 << 19;

/// The file of this format version with these bytes after its preamble.
pub fn seal_bytes(version: u32, header: &[u8], sections: &[u8]) -> Vec<u8> {
    let rest = match version {
        1 => [header, sections].concat(),
        _ => [sections, header].concat(),
    };
    let file_bytes = (preamble::BYTES + rest.len()) as u64;
    let preamble =
        Preamble::describe(version, header, file_bytes, &rest[..]).expect("the sizes agree");
    [&preamble.encode()[..], &rest].concat()
}

/// Appends made-up numbers of moderate size.
fn extend(sections: &mut Vec<u8>, bytes: u64, bits: u8) {
    let start = sections.len() as u64;
    if start.saturating_add(bytes) <= MAX_SECTION_BYTES {
        let column = |column: u64| {
            std::array::from_fn(|row| ((column + 3 * row as u64) % 17) as f64 / 8.0 - 1.0)
        };
        let bits = if WIDTHS.contains(&bits) { bits } else { 64 };
        let count = (bytes.div_ceil(bits.into())).next_multiple_of(4);
        let columns: Vec<_> = (start..start + count).map(column).collect();
        encode(&columns, bits, sections);
        sections.truncate((start + bytes) as usize);
    }
}

/// The file of `header`, with sections of made-up numbers in the sizes that it asks for.
pub fn seal(mut header: Header) -> Vec<u8> {
    let mut sections = Vec::new();
    for section in header.maps.iter_mut().flat_map(|map| &mut map.sections) {
        let start = sections.len();
        let strips: Option<&Vec<Strip>> = header.packings.get(section.packing as usize);
        for strip in strips.into_iter().flatten() {
            extend(&mut sections, strip.bytes(), strip.bits);
        }
        section.hash = blake3::hash(&sections[start..]).into();
    }
    for addition in &mut header.additions {
        let start = sections.len();
        extend(&mut sections, addition.section_bytes, 64);
        addition.section_hash = blake3::hash(&sections[start..]).into();
    }
    seal_bytes(2, &header.encode().expect("the header is small"), &sections)
}
