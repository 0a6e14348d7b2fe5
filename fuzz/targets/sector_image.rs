//! Discs of plain sectors. The first two bytes stretch the file, so that small inputs reach every size.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [low, high, rest @ ..] = bytes else { return };
    let mut image: Vec<u8> = rest.to_vec();
    image.resize(rest.len() + usize::from(u16::from_le_bytes([*low, *high])) * 8, *low);
    beeblift_fuzz::use_disc(["a.ssd", "a.dsd", "a.adf"][usize::from(low % 3)], &image);
});
