//! Exact numbers: the values of `xsd:decimal` and `xsd:integer`.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint, Sign};

use super::fault::{Fault, ILL_TYPED, Result};
use super::lexical::split_digits;

const MAX_DIGITS: u32 = 10_000;
const TOO_LONG: Fault = Fault::Limit("a number has over 10,000 digits");
/// A quotient that does not end keeps this many significant digits, and this many places.
const QUOTIENT_DIGITS: i64 = 28;
const QUOTIENT_PLACES: i64 = 18;

/// A checked lexical form, without the zeros that say nothing. Its order is that of the values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Digits<'a> {
    pub negative: bool,
    pub whole: &'a str,
    pub fraction: &'a str,
}

impl<'a> Digits<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, rest) = split_digits(unsigned);
        let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), split_digits);
        if !rest.is_empty() || whole.len() + fraction.len() == 0 {
            return None;
        }
        let (whole, fraction) = (
            whole.trim_start_matches('0'),
            fraction.trim_end_matches('0'),
        );
        Some(Self {
            negative: text.starts_with('-') && whole.len() + fraction.len() > 0,
            whole,
            fraction,
        })
    }

    pub fn count(self) -> usize {
        self.whole.len() + self.fraction.len()
    }

    /// The digits as one integer. Past 30 digits, only its sign is right.
    pub fn units(self) -> i128 {
        let digits = self.whole.bytes().chain(self.fraction.bytes());
        let size = match self.count() {
            ..=18 => digits
                .fold(0, |sum, d| sum * 10 + i64::from(d - b'0'))
                .into(),
            _ => digits
                .take(30)
                .fold(0, |sum, d| sum * 10 + i128::from(d - b'0')),
        };
        if self.negative { -size } else { size }
    }

    pub fn value(self) -> Result<Decimal> {
        if self.count() > MAX_DIGITS as usize {
            return Err(TOO_LONG);
        }
        let scale = self.fraction.len() as u32;
        if self.count() <= 18 {
            return Ok(Decimal::Small(self.units() as i64, scale));
        }
        let sign = if self.negative { "-" } else { "" };
        let units = [sign, self.whole, self.fraction].concat().parse();
        Decimal::from_big(units.map_err(|_| ILL_TYPED)?, scale)
    }

    pub fn compare(self, other: Self) -> Ordering {
        let size = |digits: Self| (digits.whole.len(), digits.whole, digits.fraction);
        match (self.negative, other.negative) {
            (false, false) => size(self).cmp(&size(other)),
            (true, true) => size(other).cmp(&size(self)),
            (a, b) => b.cmp(&a),
        }
    }
}

/// Units, and how many of their digits stand after the point. The last of those is not zero, and
/// `Big` holds only what `Small` cannot, so that each value has one form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Decimal {
    Small(i64, u32),
    Big(Arc<BigInt>, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    Floor,
    Ceiling,
    /// A half goes towards positive infinity.
    Nearest,
}

fn power(exponent: u32) -> BigInt {
    BigInt::from(10).pow(exponent)
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Self::Small(value, 0)
    }
}

impl Decimal {
    pub fn parse(text: &str) -> Result<Self> {
        Digits::parse(text).ok_or(ILL_TYPED)?.value()
    }

    pub fn new(units: i128, mut scale: u32) -> Result<Self> {
        let Ok(mut units) = i64::try_from(units) else {
            return Self::from_big(units.into(), scale);
        };
        while scale > 0 && units % 10 == 0 {
            units /= 10;
            scale -= 1;
        }
        if scale > MAX_DIGITS {
            return Err(TOO_LONG);
        }
        Ok(Self::Small(units, scale))
    }

    fn from_big(mut units: BigInt, mut scale: u32) -> Result<Self> {
        while scale > 0 && !units.bit(0) && &units % 10u32 == BigInt::ZERO {
            units /= 10u32;
            scale -= 1;
        }
        // A digit takes over three bits, so most numbers are passed without the power.
        let long = units.bits() > u64::from(MAX_DIGITS) * 3
            && units.magnitude() >= power(MAX_DIGITS).magnitude();
        if long || scale > MAX_DIGITS {
            return Err(TOO_LONG);
        }
        Ok(match i64::try_from(&units) {
            Ok(units) => Self::Small(units, scale),
            Err(_) => Self::Big(Arc::new(units), scale),
        })
    }

    fn scale(&self) -> u32 {
        let (Self::Small(_, scale) | Self::Big(_, scale)) = self;
        *scale
    }

    fn units(&self) -> BigInt {
        match self {
            Self::Small(units, _) => (*units).into(),
            Self::Big(units, _) => (**units).clone(),
        }
    }

    /// The units at a `scale` that is no less than ours, if two such can be added in an `i128`.
    fn small_at(&self, scale: u32) -> Option<i128> {
        match (self, scale - self.scale()) {
            (Self::Small(units, _), shift @ ..=18) => {
                Some(i128::from(*units) * i128::from(10i64.pow(shift)))
            }
            _ => None,
        }
    }

    fn big_at(&self, scale: u32) -> BigInt {
        self.units() * power(scale - self.scale())
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0, _))
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Self::Small(units, _) => *units < 0,
            Self::Big(units, _) => units.sign() == Sign::Minus,
        }
    }

    pub fn heap_size(&self) -> usize {
        match self {
            Self::Small(..) => 0,
            Self::Big(units, _) => 2 * size_of::<BigInt>() + units.bits() as usize / 8,
        }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let scale = self.scale().max(other.scale());
        match (self.small_at(scale), other.small_at(scale)) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ => self.big_at(scale).cmp(&other.big_at(scale)),
        }
    }

    pub fn negate(&self) -> Result<Self> {
        match self {
            Self::Small(units, scale) => Self::new(-i128::from(*units), *scale),
            Self::Big(_, scale) => Self::from_big(-self.units(), *scale),
        }
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        let scale = self.scale().max(other.scale());
        match (self.small_at(scale), other.small_at(scale)) {
            (Some(a), Some(b)) => Self::new(a + b, scale),
            _ => Self::from_big(self.big_at(scale) + other.big_at(scale), scale),
        }
    }

    pub fn multiply(&self, other: &Self) -> Result<Self> {
        let scale = self.scale() + other.scale();
        match (self, other) {
            (Self::Small(a, _), Self::Small(b, _)) => {
                Self::new(i128::from(*a) * i128::from(*b), scale)
            }
            _ => Self::from_big(self.units() * other.units(), scale),
        }
    }

    /// Exact if the quotient ends, and otherwise rounded to the nearest.
    pub fn divide(&self, other: &Self) -> Result<Self> {
        if other.is_zero() {
            return Err(Fault::Type("a number is divided by zero"));
        }
        if let (Some(a), Self::Small(b, scale)) = (self.small_at(self.scale() + 6), other)
            && let Some(scale) = (self.scale() + 6).checked_sub(*scale)
            && a % i128::from(*b) == 0
        {
            return Self::new(a / i128::from(*b), scale);
        }
        let scale = self.scale().max(other.scale());
        let (a, b) = (self.big_at(scale), other.big_at(scale));
        let sign = a.sign() * b.sign();
        let (a, b) = (a.magnitude(), b.magnitude());
        let places = exact_places(a, b)
            .unwrap_or_else(|| (QUOTIENT_DIGITS - whole_digits(a, b)).max(QUOTIENT_PLACES) as u32);
        let units = (a * power(places).magnitude() * 2u32 + b) / (b * 2u32);
        Self::from_big(BigInt::from_biguint(sign, units), places)
    }

    pub fn round(&self, rounding: Rounding) -> Result<Self> {
        match rounding {
            _ if self.scale() == 0 => Ok(self.clone()),
            Rounding::Nearest => self.add(&Self::Small(5, 1))?.round(Rounding::Floor),
            Rounding::Floor if self.is_negative() => self.truncate()?.add(&(-1).into()),
            Rounding::Ceiling if !self.is_negative() => self.truncate()?.add(&1.into()),
            _ => self.truncate(),
        }
    }

    pub fn truncate(&self) -> Result<Self> {
        match self {
            Self::Small(units, scale) => {
                Ok((10i64.checked_pow(*scale).map_or(0, |one| units / one)).into())
            }
            Self::Big(units, scale) => Self::from_big(&**units / power(*scale), 0),
        }
    }

    /// The nearest double, if there are so few digits that no other such number shares it.
    pub fn short_double(&self) -> Option<f64> {
        match *self {
            // Both operands are exact, so there is one rounding.
            Self::Small(units, scale @ ..=18) if units.unsigned_abs() < 10u64.pow(15) => {
                Some(units as f64 / 10i64.pow(scale) as f64)
            }
            _ => None,
        }
    }

    pub fn to_double(&self) -> f64 {
        self.short_double()
            .unwrap_or_else(|| self.to_string().parse().unwrap_or(f64::NAN))
    }

    pub fn to_float(&self) -> f32 {
        match *self {
            Self::Small(units, 0) => units as f32,
            // Going by a double would round twice.
            _ => self.to_string().parse().unwrap_or(f32::NAN),
        }
    }
}

/// Enough places for all of `a / b`, if it ends: that is, if only twos and fives are left of `b`.
fn exact_places(a: &BigUint, b: &BigUint) -> Option<u32> {
    let twos = b.trailing_zeros()? as u32;
    let (mut rest, mut fives) = (b >> twos, 0);
    while &rest % 5u32 == BigUint::ZERO {
        rest /= 5u32;
        fives += 1;
    }
    (a % rest == BigUint::ZERO).then_some(twos.max(fives))
}

/// The number of digits of `a / b` before the point, or minus that of the zeros after it.
fn whole_digits(a: &BigUint, b: &BigUint) -> i64 {
    let (a, b) = (a.to_string(), b.to_string());
    a.len() as i64 - b.len() as i64 + i64::from(a >= b)
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = match self {
            Self::Small(units, 0) => return units.fmt(f),
            Self::Big(units, 0) => return units.fmt(f),
            Self::Small(units, _) => units.unsigned_abs().to_string(),
            Self::Big(units, _) => units.magnitude().to_string(),
        };
        let scale = self.scale() as usize;
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
        let sign = if self.is_negative() { "-" } else { "" };
        write!(f, "{sign}{whole:0>1}.{fraction:0>scale$}")
    }
}
