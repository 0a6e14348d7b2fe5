//! Large, sparse tables.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Zeroable;
use region::{Allocation, Protection};

use crate::JitError;

/// A value that starts as zeros, in pages of its own that cost nothing until they are touched. The allocator would
/// clear all of it, once it had a freed one to use again.
pub struct Zeroed<T>(Allocation, PhantomData<T>);

// SAFETY: the allocation is owned by this value alone, like that of a `Box`.
unsafe impl<T: Send> Send for Zeroed<T> {}

impl<T: Zeroable + Copy> Zeroed<T> {
    pub fn new() -> Result<Self, JitError> {
        let pages = region::alloc(size_of::<T>(), Protection::READ_WRITE);
        Ok(Self(pages.map_err(|error| JitError::Memory(error.to_string()))?, PhantomData))
    }
}

impl<T: Zeroable + Copy> Deref for Zeroed<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the pages are large enough, more aligned than any type that we use, and started as zeros.
        unsafe { &*self.0.as_ptr() }
    }
}

impl<T: Zeroable + Copy> DerefMut for Zeroed<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: as above, and `self` is borrowed mutably.
        unsafe { &mut *self.0.as_mut_ptr() }
    }
}
