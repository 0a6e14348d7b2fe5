//! Memory that depends on where the instruction lies.

use std::ops::Range;

use bytemuck::Zeroable;

use super::{Memory, Place, care, offset_to};

/// Code that has a view of its own of one window, as a screen driver has of shadow RAM.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Driver {
    /// The addresses of that window.
    pub window: Range<u16>,
    /// Where such code lies, as its addresses and the first of its places.
    pub code: [(Range<u16>, Place); 2],
}

/// A [`Driver`], with each range as its start and length, and what it sees now.
#[derive(Zeroable)]
#[repr(C)]
pub(crate) struct View {
    window: [u16; 2],
    addresses: [[u16; 2]; 2],
    places: [Place; 2],
    /// What to add to an address in the window to get its place.
    pub(crate) offset: u32,
    /// Whether that is not what the map says.
    differs: bool,
}

impl View {
    pub(super) fn layout(&self) -> impl std::hash::Hash {
        (self.window, self.addresses, self.places)
    }
}

impl Memory {
    /// Declares a driver, before the first run. Call [`Memory::show_driver`] then, and after each switch of its window.
    pub fn set_driver(&mut self, Driver { window, code }: Driver) {
        let extent = |addresses: &Range<u16>| [addresses.start, addresses.len() as u16];
        self.driver.window = extent(&window);
        self.driver.addresses = code.each_ref().map(|(addresses, _)| extent(addresses));
        self.driver.places = code.map(|(_, place)| place);
        self.layout_revision += 1;
    }

    /// Has the driver see the RAM from this place on in its window.
    pub fn show_driver(&mut self, place: Place) {
        self.driver.offset = offset_to(place, usize::from(self.driver.window[0]));
        let differs = self.driver.offset as usize != self.read_offset(self.driver.window[0]);
        if std::mem::replace(&mut self.driver.differs, differs) != differs {
            // What is known of direct memory holds only for one view.
            self.revision += u64::from(self.driver_window().start < self.direct_limit);
            for [start, length] in self.driver.addresses.map(|extent| extent.map(usize::from)) {
                self.care[start >> 8..(start + length) >> 8].iter_mut().for_each(|care| *care ^= care::DRIVER);
            }
        }
    }

    /// Whether the instruction at a place is part of the driver.
    #[inline]
    pub fn is_driver(&self, place: Place) -> bool {
        (self.driver.places.iter().zip(self.driver.addresses))
            .any(|(&start, [_, length])| place.wrapping_sub(start) < usize::from(length))
    }

    /// The addresses of which the driver has its own view.
    #[inline]
    pub fn driver_window(&self) -> Range<u32> {
        let [start, length] = self.driver.window.map(u32::from);
        start..start + length
    }

    /// The place that the instruction at `at` reaches through an address, if it does so with the driver's own view.
    #[inline]
    pub fn driver_place(&self, at: Place, address: u16) -> Option<Place> {
        (self.driver.differs && self.driver_window().contains(&address.into()) && self.is_driver(at))
            .then(|| usize::from(address) + self.driver.offset as usize)
    }
}
