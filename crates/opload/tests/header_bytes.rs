//! The bytes of a header of format 2, spelt out from docs/format.md.

#[path = "common/example.rs"]
mod example;

use opload::internal::header::Header;

#[test]
fn the_header_has_the_documented_bytes() {
    let count = |count: u8| format!("{count:02x}00000000000000");
    let [none, one, two, three] = [0, 1, 2, 3].map(count);
    let [
        eighth,
        quarter,
        half,
        unit,
        four,
        eight,
        sixteen,
        thirty_two,
    ] = [
        "c03f", "d03f", "e03f", "f03f", "1040", "2040", "3040", "4040",
    ]
    .map(|top| format!("{top:0>16}"));
    let flavors = "faffffff fbffffff fcffffff fdffffff feffffff ffffffff 15000000 01000000 02000000 \
                   03000000 04000000 05000000 06000000 16000000";
    let blocks = format!("{one} {one} 0d {unit}  {one} {one} 00 00");
    let (output, hash) = (format!("{one} 00 {half}"), "ab".repeat(32));
    let map =
        |first: u8| format!("{first:02x}000000 {two} {first:02x}000000 {hash} 02000000 {hash}");
    // No knots, and one sample of alpha_s.
    let end_of_span = format!("{none} {one} 0000000000000000 {two} {quarter} {eighth}");
    let expected = [
        format!("07000000 {three} c3a90a {eighth} {} {flavors}", count(14)),
        format!("{two} {quarter} {half}"),
        format!("{two} 00000000 00000000 02 01  01000000 00000000 02 02"),
        format!("01 {four} 03 {one} {quarter}  01 {eighth} {half} {quarter}"),
        format!(
            "{two} 02000000 {blocks} {} {} {output}",
            count(14),
            none.repeat(13)
        ),
        format!("03000000 {blocks} {one} {output}"),
        format!("{three} {two} 0000 01 0000 0000 0200 00  0000 01 0000 0000 0200 40"),
        format!("{one} 0000 01 0000 0000 0200 40  {one} 0000 01 0000 0100 0100 40"),
        format!("{} {} {}", count(6), map(0).repeat(5), map(1)),
        format!("{one} 06 {four} {four} {four} {unit} 00000000 01 {none} {end_of_span}"),
        format!("{two} 06 {eight} {sixteen} {four} {unit} 01000000 01 {one} 02000000"),
        format!("{end_of_span} 06 {sixteen} {thirty_two} {four} {unit} 03000000 00"),
        format!("{one} 04000000 {end_of_span}"),
        format!("{one} {two} 4632 {} 70726f746f6e {half} {eight}", count(6)),
        format!("{two} 6e63 {none} 01 {quarter}"),
        format!("{one} 05000000 {one} 00000000"),
        format!("{one} {three} 6e6577 00 {one} 09 {} {hash}", count(64)),
    ];
    let expected = expected.concat().replace(' ', "");
    let padded = expected.len().next_multiple_of(2 * 64);

    let bytes = example::header().encode().unwrap();
    let found: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(found, format!("{expected:0<padded$}"));
    assert_eq!(Header::decode(&bytes).unwrap(), example::header());
}
