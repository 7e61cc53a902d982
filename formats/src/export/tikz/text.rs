//! Any text as LaTeX that pdflatex sets in its default fonts, with an estimate of its width.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::decompose_canonical;

/// The macro for a character that those fonts lack. It takes the code point and the character.
pub(super) const MISSING: &str = r"\irtachar";

/// A piece of one line.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Tex {
    pub(super) code: String,
    /// In ems of Computer Modern, and rather too much than too little.
    pub(super) width: f64,
}

impl Tex {
    pub(super) fn new(code: impl Into<String>, width: f64) -> Tex {
        Tex { code: code.into(), width }
    }

    pub(super) fn push(&mut self, other: &Tex) {
        self.code += &other.code;
        self.width += other.width;
    }

    /// As the argument of a command.
    pub(super) fn inside(self, command: &str) -> Tex {
        Tex::new(format!("{command}{{{}}}", self.code), self.width)
    }
}

/// For text mode. Nothing in it is a command, a ligature of punctuation, or an option of a `\\` before it.
pub(super) fn escaped(text: &str) -> Tex {
    let (mut tex, mut previous) = (Tex::default(), ' ');
    for character in text.nfc() {
        match character {
            ' ' if previous == ' ' => tex.push(&Tex::new("~", 0.35)),
            '-' | '\'' if previous == character => tex.push(&Tex::new(format!("{{}}{character}"), 0.35)),
            '[' | '*' if tex.code.is_empty() => tex.push(&Tex::new(format!("{{{character}}}"), 0.5)),
            _ => tex.push(&letter(character).unwrap_or_else(|| missing(character))),
        }
        previous = character;
    }
    tex
}

fn missing(character: char) -> Tex {
    let code = format!("{:04X}", u32::from(character));
    // TeX may act on a control character even in an argument that it drops.
    let itself = if character.is_control() { String::new() } else { character.to_string() };
    Tex::new(format!("{MISSING}{{{code}}}{{{itself}}}"), 0.45 * code.len() as f64 + 0.8)
}

fn letter(character: char) -> Option<Tex> {
    if let Some(symbol) = symbol(character) {
        return Some(Tex::new(symbol, 0.8).inside(r"\ensuremath"));
    }
    let mut parts = Vec::new();
    decompose_canonical(character, |part| parts.push(part));
    let (&base, marks) = parts.split_first()?;
    if let Some(symbol) = symbol(base) {
        let accented = marks.iter().try_fold(Tex::new(symbol, 0.75), |tex, &mark| {
            Some(tex.inside(accent(mark).filter(|_| base.is_alphabetic())?.1?))
        });
        return Some(accented?.inside(r"\ensuremath"));
    }
    let is_dotless = base == 'i' && marks.iter().any(|mark| !matches!(mark, '\u{323}' | '\u{327}'));
    let plain = if is_dotless { Tex::new(r"\i", 0.3) } else { unaccented(base)? };
    // TeX puts one accent above a letter, and drops the letter from under a second.
    let is_stacked = marks.iter().filter(|mark| !matches!(mark, '\u{323}' | '\u{327}')).count() > 1;
    marks.iter().rev().try_fold(plain, |tex, &mark| Some(tex.inside(accent(mark).filter(|_| !is_stacked)?.0)))
}

fn unaccented(character: char) -> Option<Tex> {
    const LIKE_LATIN: (&str, &str) = ("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo");
    let mut twins = LIKE_LATIN.0.chars().zip(LIKE_LATIN.1.chars());
    let character = twins.find(|twin| twin.0 == character).map_or(character, |twin| twin.1);
    let (code, width) = match character {
        '_' => (r"\_", 0.45),
        '%' => (r"\%", 0.85),
        '&' => (r"\&", 0.8),
        '#' => (r"\#", 0.85),
        // Sans serif has no braces.
        '{' => (r"\ensuremath{\lbrace}", 0.5),
        '}' => (r"\ensuremath{\rbrace}", 0.5),
        '^' => (r"\^{}", 0.5),
        '~' => (r"\~{}", 0.5),
        // `\$` takes a font that a small installation has only as a bitmap.
        '$' => (r"\textup{\symbol{36}}", 0.5),
        '"' => (r"\texttt{\symbol{34}}", 0.55),
        '`' => (r"\`{}", 0.5),
        'ß' => (r"\ss{}", 0.55),
        'æ' => (r"\ae{}", 0.75),
        'Æ' => (r"\AE{}", 0.9),
        'œ' => (r"\oe{}", 0.8),
        'Œ' => (r"\OE{}", 1.05),
        'ø' => (r"\o{}", 0.5),
        'Ø' => (r"\O{}", 0.8),
        'ł' => (r"\l{}", 0.35),
        'Ł' => (r"\L{}", 0.65),
        'ı' => (r"\i{}", 0.3),
        '–' => ("{--}", 0.5),
        '—' => ("{---}", 1.0),
        '…' => (r"\dots{}", 1.35),
        '\t' | '\u{a0}' => ("~", 0.35),
        ' '..='~' => return Some(Tex::new(character, ascii_width(character))),
        _ => return None,
    };
    Some(Tex::new(code, width))
}

pub(super) fn ascii_width(character: char) -> f64 {
    match character {
        'i' | 'j' | 'l' | 'f' | '.' | ',' | ':' | ';' | '!' | '\'' | '[' | ']' => 0.3,
        ' ' | '-' => 0.35,
        'r' | 's' | 't' | 'I' | '(' | ')' => 0.4,
        'c' | 'e' | 'z' => 0.46,
        'm' => 0.84,
        'M' | 'W' => 1.0,
        'A'..='Z' | 'w' | '+' | '=' | '@' => 0.75,
        _ => 0.53,
    }
}

/// The command for a combining mark in text, and the one in mathematics.
fn accent(mark: char) -> Option<(&'static str, Option<&'static str>)> {
    Some(match mark {
        '\u{300}' => (r"\`", Some(r"\grave")),
        '\u{301}' => (r"\'", Some(r"\acute")),
        '\u{302}' => (r"\^", Some(r"\hat")),
        '\u{303}' => (r"\~", Some(r"\tilde")),
        '\u{304}' => (r"\=", Some(r"\bar")),
        '\u{306}' => (r"\u", Some(r"\breve")),
        '\u{307}' => (r"\.", Some(r"\dot")),
        '\u{308}' => ("\\\"", Some(r"\ddot")),
        '\u{30a}' => (r"\r", None),
        '\u{30b}' => (r"\H", None),
        '\u{30c}' => (r"\v", Some(r"\check")),
        '\u{323}' => (r"\d", None),
        '\u{326}' | '\u{327}' => (r"\c", None),
        _ => return None,
    })
}

/// What only the fonts for mathematics have.
fn symbol(character: char) -> Option<&'static str> {
    const SYMBOLS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa
        λ\lambda μ\mu µ\mu ν\nu ξ\xi π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi
        ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega ℓ\ell
        \\backslash << >> |\vert ≤\leq ≥\geq ¬\neg ∧\land ∨\lor →\to ←\gets ∞\infty ×\times ·\cdot ±\pm
        ∅\emptyset ∈\in ⊥\bot ⊤\top ≠\neq °^\circ ′^\prime ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5 ₆_6 ₇_7 ₈_8 ₉_9 ²^2 ³^3";
    if character.is_ascii_alphanumeric() {
        return None;
    }
    SYMBOLS.split_whitespace().find_map(|entry| entry.strip_prefix(character))
}
