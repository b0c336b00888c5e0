//! Files whose hashes all hold, whatever their headers say.

use opload::internal::header::{Header, Layout};
use opload::internal::preamble::{self, Preamble};

/// Sections that a header asks for beyond this size are left out.
const MAX_SECTION_BYTES: u64 = 1 << 19;

/// The file with these bytes after its preamble.
pub fn seal_bytes(header: &[u8], sections: &[u8]) -> Vec<u8> {
    let file_bytes = (preamble::BYTES + header.len() + sections.len()) as u64;
    let preamble = Preamble::describe(header, file_bytes, sections).expect("the sizes agree");
    [&preamble.encode()[..], header, sections].concat()
}

/// The file of `header`, with sections of made-up numbers in the sizes that it asks for.
pub fn seal(mut header: Header) -> Vec<u8> {
    let nodes = header.grid.x.len();
    let has_size = |layout: &&Layout| layout.panel_starts.iter().all(|&s| s as usize <= nodes);
    let mut sections = Vec::new();
    for map in &mut header.maps {
        let layout = header.layouts.get(map.layout as usize).filter(has_size);
        let start = sections.len() as u64;
        let end = start + layout.map_or(0, |layout| layout.section_bytes(nodes));
        if end <= MAX_SECTION_BYTES {
            let numbers = (start / 8..end / 8).map(|i| (i % 17) as f64 / 8.0 - 1.0);
            sections.extend(numbers.flat_map(f64::to_le_bytes));
        }
        map.hash = blake3::hash(&sections[start as usize..]).into();
    }
    seal_bytes(&header.encode().expect("the header is small"), &sections)
}
