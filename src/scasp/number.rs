//! Exact rationals, as they are read and printed.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

pub(super) type Rational = num_rational::Ratio<BigInt>;

/// One operation on longer numbers could outlast a time budget.
pub(super) const MOST_BITS: u64 = 1 << 16;

pub(super) fn bits(number: &Rational) -> u64 {
    number.numer().bits().max(number.denom().bits())
}

/// Reads `12`, `0.35`, `1.5e3` or `1r3`. `None` if it is too long or divides by zero.
pub(super) fn parse(text: &str) -> Option<Rational> {
    const MOST_DIGITS: usize = 9000;
    if text.len() > MOST_DIGITS {
        return None;
    }
    if let Some((above, below)) = text.split_once('r') {
        let below = below.parse().ok().filter(|below: &BigInt| !below.is_zero())?;
        return Some(Rational::new(above.parse().ok()?, below));
    }
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = i32::from(exponent.parse::<i16>().ok()?) - fraction.len() as i32;
    let digits = Rational::from_integer([whole, fraction].concat().parse().ok()?);
    match exponent {
        0 => Some(digits),
        _ if exponent.unsigned_abs() as usize > MOST_DIGITS => None,
        _ => Some(digits * Rational::from_integer(10.into()).pow(exponent)),
    }
}

/// A decimal where one of at most twenty places is exact, and otherwise a fraction.
pub(super) fn text(number: &Rational) -> String {
    const SCALE: u128 = 10u128.pow(20);
    let (above, below) = (number.numer().magnitude(), number.denom().magnitude());
    let sign = if number.is_negative() { "-" } else { "" };
    if below.is_one() {
        return [sign, &digits(above)].concat();
    }
    let Some(divisor) = below.to_u128().filter(|&divisor| SCALE.is_multiple_of(divisor)) else {
        return [sign, &digits(above), "/", &digits(below)].concat();
    };
    let mut text = [sign, &digits(&(above / divisor)), "."].concat();
    let mut rest = (above % divisor).to_u128().unwrap_or(0);
    while rest != 0 {
        text.push(char::from(b'0' + (rest * 10 / divisor) as u8));
        rest = rest * 10 % divisor;
    }
    text
}

fn digits(number: &BigUint) -> String {
    number.to_u64().map_or_else(|| number.to_string(), |small| small.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_a_decimal_up_to_twenty_places() {
        for (written, printed) in [
            ("0", "0"),
            ("2.50", "2.5"),
            ("1r3", "1/3"),
            ("1e-20", "0.00000000000000000001"),
            ("1e-21", "1/1000000000000000000000"),
            ("18446744073709551616.5", "18446744073709551616.5"),
        ] {
            assert_eq!(text(&parse(written).unwrap()), printed);
        }
        assert_eq!(text(&-parse("0.05").unwrap()), "-0.05");
    }

    #[test]
    fn a_printed_number_reads_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let below = BigInt::from(2).pow(rng.u32(..24)) * BigInt::from(5).pow(rng.u32(..24));
            let above = rng.u128(..) >> rng.u32(..128);
            let number = Rational::new(above.into(), below * rng.u32(1..4));
            assert_eq!(parse(&text(&number).replace('/', "r")), Some(number));
        }
    }
}
