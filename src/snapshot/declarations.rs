//! The types of a Soufflé program in a snapshot.

use super::wire::{Damaged, Decoded, Decoder, Encoder};
use crate::kb::declarations::{Columns, Declarations, Shape};

impl Declarations {
    pub(super) fn encode(&self, out: &mut Encoder) {
        for named in [&self.relations, &self.branches] {
            out.list(named, |out, (name, columns)| {
                out.text(name);
                columns.encode(out);
            });
        }
        out.list(&self.types, |out, (name, shape)| {
            out.text(name);
            shape.encode(out);
        });
    }

    pub(super) fn decode(input: &mut Decoder) -> Decoded<Self> {
        let named = |input: &mut Decoder| Ok((input.text()?, Columns::decode(input)?));
        let relations = input.list(named)?.into_iter().collect();
        let branches = input.list(named)?.into_iter().collect();
        let types = input.list(|input| Ok((input.text()?, Shape::decode(input)?)))?;
        Ok(Self { relations, branches, types: types.into_iter().collect() })
    }
}

impl Columns {
    fn encode(&self, out: &mut Encoder) {
        out.list(self.names.iter().zip(&self.types), |out, (name, written_type)| {
            out.text(name);
            out.text(written_type);
        });
    }

    fn decode(input: &mut Decoder) -> Decoded<Self> {
        let (names, types) =
            input.list(|input| Ok((input.text()?, input.text()?)))?.into_iter().unzip();
        Ok(Self { names, types })
    }
}

impl Shape {
    fn encode(&self, out: &mut Encoder) {
        match self {
            Self::Symbol => out.word(0u32),
            Self::Number => out.word(1u32),
            Self::Unsigned => out.word(2u32),
            Self::Float => out.word(3u32),
            Self::Branches => out.word(4u32),
            Self::Record(columns) => {
                out.word(5u32);
                columns.encode(out);
            }
            Self::Like(other) => {
                out.word(6u32);
                out.text(other);
            }
        }
    }

    fn decode(input: &mut Decoder) -> Decoded<Self> {
        Ok(match input.word()? {
            0 => Self::Symbol,
            1 => Self::Number,
            2 => Self::Unsigned,
            3 => Self::Float,
            4 => Self::Branches,
            5 => Self::Record(Columns::decode(input)?),
            6 => Self::Like(input.text()?),
            _ => return Err(Damaged),
        })
    }
}
