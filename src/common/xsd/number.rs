//! The four numeric types, with XPath's promotion from one to the next.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Sub};
use std::str::FromStr;

use super::decimal::{Decimal, Rounding};
use super::fault::{Fault, ILL_TYPED, Result};

#[derive(Clone, Debug)]
pub(crate) enum Number {
    Integer(Decimal),
    Decimal(Decimal),
    Float(f32),
    Double(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Arithmetic {
    fn on_floats<T>(self, a: T, b: T) -> T
    where
        T: Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Div<Output = T>,
    {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
        }
    }

    pub(crate) fn on_numbers(self, a: &Number, b: &Number) -> Result<Number> {
        use Number::{Decimal, Double, Float, Integer};
        Ok(match (a, b) {
            (Integer(x) | Decimal(x), Integer(y) | Decimal(y)) => {
                let result = match self {
                    Self::Add => x.add(y),
                    Self::Subtract => x.add(&y.negate()?),
                    Self::Multiply => x.multiply(y),
                    Self::Divide => x.divide(y),
                }?;
                match (a, b) {
                    (Integer(_), Integer(_)) if self != Self::Divide => Integer(result),
                    _ => Decimal(result),
                }
            }
            (Double(_), _) | (_, Double(_)) => Double(self.on_floats(a.to_double(), b.to_double())),
            _ => Float(self.on_floats(a.to_float(), b.to_float())),
        })
    }
}

/// Rust's parser has XSD's grammar, but for its many spellings of infinity and NaN.
pub(crate) fn parse_float<T: FromStr>(text: &str) -> Result<T> {
    if !text.ends_with(|c: char| c.is_ascii_digit() || c == '.')
        && !matches!(text, "INF" | "+INF" | "-INF" | "NaN")
    {
        return Err(ILL_TYPED);
    }
    text.parse().map_err(|_| ILL_TYPED)
}

impl Number {
    pub fn to_double(&self) -> f64 {
        match self {
            Self::Integer(value) | Self::Decimal(value) => value.to_double(),
            Self::Float(value) => (*value).into(),
            Self::Double(value) => *value,
        }
    }

    pub fn to_float(&self) -> f32 {
        match self {
            Self::Integer(value) | Self::Decimal(value) => value.to_float(),
            Self::Float(value) => *value,
            Self::Double(value) => *value as f32,
        }
    }

    /// A whole float gives its exact value, and any other its shortest form.
    pub fn to_decimal(&self) -> Result<Decimal> {
        match self {
            Self::Integer(value) | Self::Decimal(value) => Ok(value.clone()),
            _ => match self.to_double() {
                value if !value.is_finite() => Err(Fault::Type("INF and NaN are not decimals")),
                value if value.fract() == 0.0 => Decimal::parse(&format!("{value:.0}")),
                _ => Decimal::parse(&self.to_string()),
            },
        }
    }

    pub fn to_boolean(&self) -> bool {
        match self {
            Self::Integer(value) | Self::Decimal(value) => !value.is_zero(),
            _ => self.to_double().abs() > 0.0,
        }
    }

    /// `None` if either is NaN.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Integer(a) | Self::Decimal(a), Self::Integer(b) | Self::Decimal(b)) => {
                Some(a.compare(b))
            }
            (Self::Double(_), _) | (_, Self::Double(_)) => {
                self.to_double().partial_cmp(&other.to_double())
            }
            _ => self.to_float().partial_cmp(&other.to_float()),
        }
    }

    /// Keeps the type. `float` must give a float's value for a float's value.
    fn map(
        &self,
        exact: impl Fn(&Decimal) -> Result<Decimal>,
        float: impl Fn(f64) -> f64,
    ) -> Result<Self> {
        Ok(match self {
            Self::Integer(value) => Self::Integer(exact(value)?),
            Self::Decimal(value) => Self::Decimal(exact(value)?),
            Self::Float(value) => Self::Float(float((*value).into()) as f32),
            Self::Double(value) => Self::Double(float(*value)),
        })
    }

    pub fn negate(&self) -> Result<Self> {
        self.map(Decimal::negate, |value| -value)
    }

    pub fn abs(&self) -> Result<Self> {
        let exact = |value: &Decimal| {
            if value.is_negative() {
                value.negate()
            } else {
                Ok(value.clone())
            }
        };
        self.map(exact, f64::abs)
    }

    pub fn round(&self, rounding: Rounding) -> Result<Self> {
        let float = match rounding {
            Rounding::Floor => f64::floor,
            Rounding::Ceiling => f64::ceil,
            Rounding::Nearest => round_half_up,
        };
        self.map(|value| value.round(rounding), float)
    }

    pub fn heap_size(&self) -> usize {
        match self {
            Self::Integer(value) | Self::Decimal(value) => value.heap_size(),
            _ => 0,
        }
    }

    /// XPath's cast to a string, which has an exponent for a very large or small float.
    pub fn to_xpath_string(&self) -> String {
        let scientific = match self {
            Self::Float(value) if value.is_finite() && !(1e-6..1e6).contains(&value.abs()) => {
                format!("{value:E}")
            }
            Self::Double(value) if value.is_finite() && !(1e-6..1e6).contains(&value.abs()) => {
                format!("{value:E}")
            }
            _ => return self.to_string(),
        };
        match scientific {
            _ if !self.to_boolean() => self.to_string(),
            text if text.contains('.') => text,
            text => text.replace('E', ".0E"),
        }
    }
}

/// XPath's `fn:round`. Adding a half first would itself round.
pub(crate) fn round_half_up(value: f64) -> f64 {
    let floor = value.floor();
    (floor + f64::from(value - floor >= 0.5)).copysign(value)
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) | Self::Decimal(value) => value.fmt(f),
            _ if self.to_double() == f64::INFINITY => f.write_str("INF"),
            _ if self.to_double() == f64::NEG_INFINITY => f.write_str("-INF"),
            Self::Float(value) => value.fmt(f),
            Self::Double(value) => value.fmt(f),
        }
    }
}
