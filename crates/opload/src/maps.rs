//! An artifact's maps: each has a layout, and a section for each term of its series in alpha_s.

use std::ops::Range;

use crate::Error;
use crate::format::{header, limits, require};
use crate::layout::Layout;
use crate::loops::Line;
use crate::packing::Packing;

pub(crate) struct Maps {
    pub layouts: Vec<Layout>,
    packings: Vec<Packing>,
    /// The layout and the sections of each.
    maps: Vec<(usize, Range<usize>)>,
    sections: Vec<header::Section>,
}

impl Maps {
    /// Takes the layouts, packings and maps out of a header.
    pub fn new(header: &mut header::Header) -> Result<Self, Error> {
        let (rows, nodes) = (header.flavors.len(), header.grid.x.len());
        let layouts = header
            .layouts
            .drain(..)
            .map(|layout| Layout::new(layout, rows, nodes));
        let packings = header
            .packings
            .drain(..)
            .map(|strips| Packing::new(&strips, nodes));
        let mut all = Self {
            layouts: layouts.collect::<Result<_, _>>()?,
            packings: packings.collect::<Result<_, _>>()?,
            maps: Vec::new(),
            sections: Vec::new(),
        };
        let has_unit: Vec<bool> = all.packings.iter().map(Packing::has_unit).collect();
        for header::Map { layout, sections } in header.maps.drain(..) {
            let index = layout as usize;
            require(index < all.layouts.len(), "a map has no layout")?;
            require(
                (1..=limits::DEGREE + 1).contains(&sections.len()),
                "a map has too many sections, or none",
            )?;
            let layout = &all.layouts[index];
            let fits = |section: &header::Section| {
                all.packings
                    .get(section.packing as usize)
                    .is_some_and(|packing| {
                        packing.blocks() <= layout.blocks.len()
                            && packing.panels() <= layout.panels()
                            && (layout.height == nodes || !has_unit[section.packing as usize])
                    })
            };
            require(
                sections.iter().all(fits),
                "a packing does not fit its layout",
            )?;
            let first = all.sections.len();
            all.sections.extend(sections);
            all.maps.push((index, first..all.sections.len()));
        }
        Ok(all)
    }

    pub fn len(&self) -> usize {
        self.maps.len()
    }

    #[inline]
    pub fn layout(&self, map: usize) -> &Layout {
        &self.layouts[self.maps[map].0]
    }

    #[inline]
    pub fn sections(&self, map: usize) -> Range<usize> {
        self.maps[map].1.clone()
    }

    #[inline]
    pub fn packing(&self, section: usize) -> &Packing {
        &self.packings[self.sections[section].packing as usize]
    }

    /// The size and the hash of each section.
    pub fn extents(&self) -> impl Iterator<Item = (u64, [u8; 32])> {
        let sections = self.sections.iter().enumerate();
        sections.map(|(index, section)| {
            (
                (self.packing(index).lines() * size_of::<Line>()) as u64,
                section.hash,
            )
        })
    }
}
