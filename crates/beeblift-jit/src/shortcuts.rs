//! The devices' shortcuts, with each field as its offset, which is how compiled code finds it.

use beeblift_6502::{Devices, PORTS, Port, Term};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct InlinePort {
    pub port: Port,
    pub write: bool,
    pub is_stretched: bool,
    pub before: Vec<usize>,
    pub unless: Term<usize>,
    pub value: Term<usize>,
}

/// Every offset in the result is that of a whole field within a `D`.
pub fn inline_ports<D: Devices>(devices: &D) -> Vec<InlinePort> {
    let inline = |(port, write): (Port, bool)| {
        let shortcut = devices.shortcut(port, write)?;
        let name = |field: &&u8| offset_in(devices, *field);
        Some(InlinePort {
            port,
            write,
            is_stretched: shortcut.is_stretched,
            before: shortcut.before.iter().map(|&time| offset_in(devices, time)).collect::<Option<_>>()?,
            unless: shortcut.unless.rename(&name)?,
            value: shortcut.value.rename(&name)?,
        })
    };
    (0..PORTS as Port).flat_map(|port| [(port, false), (port, true)]).filter_map(inline).collect()
}

fn offset_in<D, F>(devices: &D, field: &F) -> Option<usize> {
    let offset = std::ptr::from_ref(field).addr().checked_sub(std::ptr::from_ref(devices).addr())?;
    (offset + size_of::<F>() <= size_of::<D>().min(i32::MAX as usize)).then_some(offset)
}
