//! The status, result and special registers.

use super::*;

#[test]
fn a_command_clears_the_result_and_a_parameter_its_status_bit() {
    let mut host = Host::new();
    host.start(0x2C, &[]);
    assert_eq!((host.fdc.peek(0), host.fdc.peek(1)), (0x10, 0x97));
    let steps = [(0, 0x7A), (1, 0x12), (1, 0)].map(|(register, value)| {
        host.fdc.write(0, register, value);
        (host.fdc.peek(0), host.fdc.peek(1))
    });
    assert_eq!(steps, [(0x90, 0), (0x80, 0), (0, 0)]);
}

#[test]
fn the_interrupt_lasts_until_the_result_is_read_or_a_parameter_written() {
    let mut host = Host::new();
    host.start(0x29, &[0]);
    assert_eq!(host.wait(), 0x18);
    host.start(0x29, &[]);
    assert_eq!(host.fdc.read(host.now, 0), 0x98);
    host.fdc.write(host.now, 1, 0);
    assert_eq!([host.fdc.read(host.now, 0), host.wait()], [0x80, 0x18]);
    host.fdc.read(host.now, 1);
    assert!(!host.fdc.interrupt());
}

#[test]
fn parameters_are_kept_in_special_registers_for_the_next_command() {
    let mut host = Host::new();
    host.set_special(0x10, 0x77);
    assert_eq!([0x06, 0x07].map(|register| host.special(register)), [0x77, 0x07]);
    host.read(0x13, &[2, 3, 0x21]);
    assert_eq!(host.read(0x10, &[]), (0x0E, sector(23)[..128].to_vec()));
}

#[test]
fn a_special_register_has_six_address_bits() {
    let mut host = Host::new();
    host.set_special(0xD2, 9);
    assert_eq!([0x12, 0x4D, 0x63].map(|register| host.special(register)), [9, 12, 0x48]);
}

#[test]
fn addresses_2_and_3_count_the_bytes_left() {
    let mut host = Host::new();
    let mut counts = Vec::new();
    host.run(0x13, &[0, 0, 0x41], |fdc, now| {
        fdc.read(now, 4);
        counts.push([2, 3].map(|register| fdc.read(now, register)));
    });
    assert_eq!([counts[0], counts[300], counts[511]], [[3, 127], [1, 83], [0, 0]]);
}
