//! Typed access to the keys of a theory card. Whatever is not understood is an error.

use opfiles::lhapdf::yaml::{self, Mapping, Value};

use crate::Error;

pub(super) struct Keys {
    origin: String,
    mapping: Mapping,
}

impl Keys {
    pub fn parse(text: &str, origin: String) -> Result<Self, Error> {
        let mapping = yaml::parse(text, &origin)?;
        Ok(Self { origin, mapping })
    }

    /// An error on the line of `key`, if the card has it.
    pub fn error(&self, key: &str, cause: impl std::fmt::Display) -> Error {
        Error::Card {
            origin: self.origin.clone(),
            line: self.mapping.get(key).map(|entry| entry.place.line),
            message: format!("{key}: {cause}"),
        }
    }

    pub fn required<T>(&self, key: &str, value: Option<T>) -> Result<T, Error> {
        value.ok_or_else(|| self.error(key, "is missing; every NNPDF theory card has it"))
    }

    /// `None` for a key that is absent or null.
    fn value(&self, key: &str) -> Result<Option<&Value>, Error> {
        // NNPDF's tools refuse such a key, and passing over it would give other physics.
        let misspelt = |name: &&String| *name != key && name.trim().eq_ignore_ascii_case(key);
        if let Some(name) = self.mapping.keys().find(misspelt) {
            return Err(self.error(name, format!("is spelt {key}")));
        }
        let value = self.mapping.get(key).map(|entry| &*entry.value);
        Ok(value.filter(|value| !matches!(value, Value::Null)))
    }

    fn parsed<T>(
        &self,
        key: &str,
        expected: &str,
        parse: impl Fn(&Value) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        let invalid = || self.error(key, format!("must be {expected}"));
        self.value(key)?
            .map(|value| parse(value).ok_or_else(invalid))
            .transpose()
    }

    fn scalar<T>(
        &self,
        key: &str,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        self.parsed(key, expected, |value| match value {
            Value::Scalar(text) => parse(text),
            _ => None,
        })
    }

    pub fn text(&self, key: &str) -> Result<Option<String>, Error> {
        self.scalar(key, "a word", |text| Some(text.to_owned()))
    }

    pub fn choice<T: Copy>(&self, key: &str, options: &[(&str, T)]) -> Result<Option<T>, Error> {
        let names: Vec<&str> = options.iter().map(|(name, _)| *name).collect();
        self.scalar(key, &names.join(" or "), |text| {
            let mut options = options.iter();
            let option = options.find(|(name, _)| name.eq_ignore_ascii_case(text));
            option.map(|&(_, value)| value)
        })
    }

    pub fn positive(&self, key: &str) -> Result<Option<f64>, Error> {
        self.scalar(key, "a positive number", |text| {
            opfiles::text::number(text).filter(|&number| number > 0.0 && number.is_finite())
        })
    }

    /// A matching ratio, where 0 and infinity put a threshold out of reach.
    pub fn ratio(&self, key: &str) -> Result<Option<f64>, Error> {
        self.scalar(key, "a number from 0 to .inf", |text| {
            if [".inf", "inf"]
                .iter()
                .any(|name| name.eq_ignore_ascii_case(text))
            {
                return Some(f64::INFINITY);
            }
            opfiles::text::number(text).filter(|&number| number >= 0.0)
        })
    }

    pub fn nf(&self, key: &str) -> Result<Option<u8>, Error> {
        self.choice(key, &[("3", 3), ("4", 4), ("5", 5), ("6", 6)])
    }

    pub fn counts<const N: usize>(&self, key: &str) -> Result<Option<[u8; N]>, Error> {
        self.parsed(key, &format!("a list of {N} whole numbers"), |value| {
            let Value::List(items) = value else {
                return None;
            };
            let counts: Option<Vec<u8>> = items.iter().map(|item| item.parse().ok()).collect();
            counts?.try_into().ok()
        })
    }
}
