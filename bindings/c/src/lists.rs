//! The lists that callers get, and give back.

use std::ffi::{CString, c_char};

use locule::CellId;

use crate::status::c_text;

/// Some cells, by their ids. The two highest bits of an id are the cell's dimension.
#[repr(C)]
pub struct LoculeCells {
    /// The ids.
    pub ids: *const u64,
    /// How many there are.
    pub count: usize,
}

/// Some names.
#[repr(C)]
pub struct LoculeNames {
    /// The names.
    pub names: *const *const c_char,
    /// How many there are.
    pub count: usize,
}

pub fn lend<T>(items: Vec<T>) -> *const T {
    if items.is_empty() {
        std::ptr::null()
    } else {
        Box::into_raw(items.into_boxed_slice()).cast()
    }
}

/// Takes back what [`lend`] gave, and leaves null in its place.
pub unsafe fn reclaim<T>(pointer: &mut *const T, count: usize) -> Vec<T> {
    let pointer = std::mem::take(pointer).cast_mut();
    if pointer.is_null() {
        Vec::new()
    } else {
        unsafe { Box::from_raw(std::ptr::slice_from_raw_parts_mut(pointer, count)) }.into()
    }
}

pub fn lend_text(text: &str) -> *const c_char {
    c_text(text).into_raw()
}

pub unsafe fn reclaim_text(text: *const c_char) {
    drop(unsafe { CString::from_raw(text.cast_mut()) });
}

impl From<Vec<CellId>> for LoculeCells {
    fn from(ids: Vec<CellId>) -> Self {
        Self {
            count: ids.len(),
            ids: lend(ids.into_iter().map(CellId::to_bits).collect()),
        }
    }
}

impl From<Vec<String>> for LoculeNames {
    fn from(names: Vec<String>) -> Self {
        Self {
            count: names.len(),
            names: lend(names.iter().map(|name| lend_text(name)).collect()),
        }
    }
}

/// Frees a list of cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_cells_free(cells: *mut LoculeCells) {
    if let Some(cells) = unsafe { cells.as_mut() } {
        unsafe { reclaim(&mut cells.ids, std::mem::take(&mut cells.count)) };
    }
}

/// Frees a list of names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_names_free(names: *mut LoculeNames) {
    if let Some(list) = unsafe { names.as_mut() } {
        unsafe {
            reclaim(&mut list.names, std::mem::take(&mut list.count))
                .into_iter()
                .for_each(|name| reclaim_text(name))
        };
    }
}
