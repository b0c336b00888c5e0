//! The header's wire types. Their fields, in this order, are format 1: never change them.
//!
//! Nothing here is trusted; `Grid`, `Layout` and `Span` are the checked forms.
#![allow(missing_docs, reason = "docs/format.md describes each field")]

use bincode::config::{Config, standard};
use serde::{Deserialize, Deserializer, Serialize};

use super::{PANEL, limits, require};
use crate::Error;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Header {
    pub numerics_version: u32,
    /// The complete setup, as a card in canonical form.
    #[serde(deserialize_with = "bounded_text")]
    pub card: String,
    pub accuracy: f64,
    pub grid: Grid,
    pub layouts: Vec<Layout>,
    /// One for each section, in the order of the file.
    pub maps: Vec<Map>,
    pub scales: Vec<Span>,
    pub range: Vec<Span>,
    pub points: Vec<Point>,
    /// The maps whose outputs, one after another, are the predictions.
    pub predictions: Vec<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    pub x: Vec<f64>,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Piece {
    pub low_node: u32,
    pub first_node: u32,
    pub degree: u8,
    pub coordinate: u8,
}

/// The structure of a linear map: flavors are combined into channels, blocks multiply channels
/// into further channels, and channels are combined into outputs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    pub rows: u32,
    /// For each panel, the first column that is stored.
    pub panel_starts: Vec<u32>,
    pub inputs: Vec<Vec<Term>>,
    pub groups: Vec<Group>,
    pub outputs: Vec<Vec<Term>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Term {
    pub index: u8,
    pub weight: f64,
}

/// Block b times the i-th of `inputs` is added to channel `first_channel + i * blocks + b`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group {
    pub blocks: u8,
    pub inputs: Vec<u8>,
    pub first_channel: u8,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Map {
    pub layout: u32,
    pub hash: [u8; 32],
}

/// Scales from `q2_low` to `q2_high` at one nf. A stored scale is a span of no width.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    pub nf: u8,
    pub q2_low: f64,
    pub q2_high: f64,
    pub q2_anchor: f64,
    pub log_scale: f64,
    /// The map from the input to the anchor.
    pub entry: u32,
    pub steps: Vec<Step>,
    pub alpha_s: Vec<Sample>,
}

/// The map from the distributions at the anchor to their change at `u`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub u: f64,
    pub map: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub u: f64,
    pub value: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    #[serde(deserialize_with = "bounded_text")]
    pub observable: String,
    #[serde(deserialize_with = "bounded_text")]
    pub target: String,
    pub x: f64,
    pub q2: f64,
}

/// Borrows before it copies, so that a false length cannot cause an allocation.
fn bounded_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    <&str>::deserialize(deserializer).map(str::to_owned)
}

fn encoding() -> impl Config {
    standard().with_little_endian().with_fixed_int_encoding()
}

impl Header {
    /// The header's bytes, padded with zeros to a multiple of 64.
    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        let mut bytes =
            bincode::serde::encode_to_vec(self, encoding()).map_err(|_| Error::Malformed {
                reason: "it cannot be encoded",
            })?;
        bytes.resize(bytes.len().next_multiple_of(64), 0);
        require(bytes.len() <= limits::HEADER_BYTES, "it is too large")?;
        Ok(bytes)
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let (header, used) =
            bincode::serde::borrow_decode_from_slice(bytes, encoding()).map_err(|_| {
                Error::Malformed {
                    reason: "it cannot be decoded",
                }
            })?;
        let padding = &bytes[used..];
        require(
            padding.len() < 64 && padding.iter().all(|&byte| byte == 0),
            "bytes follow it",
        )?;
        Ok(header)
    }
}

impl Layout {
    /// The size of a section with this layout, whose panel starts must not exceed `nodes`.
    pub fn section_bytes(&self, nodes: usize) -> u64 {
        let columns: u64 = self
            .panel_starts
            .iter()
            .map(|&start| nodes as u64 - u64::from(start))
            .sum();
        let blocks: u64 = self
            .groups
            .iter()
            .map(|group| u64::from(group.blocks))
            .sum();
        columns * blocks * size_of::<[f64; PANEL]>() as u64
    }
}
