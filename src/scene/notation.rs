//! Mathematics as lessons write it: a subset of LaTeX, read into a tree.

use std::iter::Peekable;
use std::str::Chars;

/// Groups within groups. Deeper text is refused, so that nothing overflows the stack.
const MOST_DEPTH: usize = 24;

/// A quantity that has one colour in equations, panes and plots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The emissive term.
    Emissive,
    /// The ambient term.
    Ambient,
    /// The diffuse term.
    Diffuse,
    /// The specular term.
    Specular,
    /// What the environment adds.
    Environment,
    /// A plot's curve, from 0.
    Curve(usize),
}

/// A part of a formula.
#[derive(Clone, Debug, PartialEq)]
pub enum Math {
    /// A letter, set in italics.
    Variable(char),
    /// Digits, brackets and words, set upright.
    Upright(String),
    /// A function's name, with a thin space on either side.
    Function(&'static str),
    /// An operator or a relation, with space on either side.
    Operator(char),
    /// ∑ or ∫.
    Large(char),
    /// A gap, in eighteenths of the font's size.
    Space(u8),
    /// Parts in a row.
    Row(Vec<Math>),
    /// A numerator over a denominator.
    Fraction(Box<[Math; 2]>),
    /// A base, its subscript and its superscript. A missing one is an empty row.
    Scripts(Box<[Math; 3]>),
    /// A square root.
    Root(Box<Math>),
    /// Brackets as tall as what they hold.
    Fenced(char, Box<Math>, char),
    /// A part in the colour of its role.
    Colored(Role, Box<Math>),
    /// The start of another line.
    NewLine,
}

const NOTHING: Math = Math::Row(Vec::new());

/// The commands for letters.
#[rustfmt::skip]
pub const LETTERS: [(&str, char); 31] = [
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("zeta", 'ζ'), ("eta", 'η'),
    ("theta", 'θ'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'), ("nu", 'ν'), ("xi", 'ξ'), ("pi", 'π'), ("rho", 'ρ'),
    ("sigma", 'σ'), ("tau", 'τ'), ("phi", 'φ'), ("chi", 'χ'), ("psi", 'ψ'), ("omega", 'ω'), ("Gamma", 'Γ'),
    ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'), ("Sigma", 'Σ'), ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'),
    ("partial", '∂'), ("infty", '∞'),
];
/// The commands for operators and relations.
#[rustfmt::skip]
pub const OPERATORS: [(&str, char); 10] = [
    ("cdot", '·'), ("times", '×'), ("pm", '±'), ("le", '≤'), ("ge", '≥'), ("ne", '≠'), ("approx", '≈'),
    ("propto", '∝'), ("to", '→'), ("in", '∈'),
];
const FUNCTIONS: [&str; 9] = ["cos", "sin", "tan", "arccos", "exp", "ln", "log", "max", "min"];
const ROLES: [(&str, Role); 5] = [
    ("emissive", Role::Emissive),
    ("ambient", Role::Ambient),
    ("diffuse", Role::Diffuse),
    ("specular", Role::Specular),
    ("environment", Role::Environment),
];

/// The formula that `source` spells, or what is wrong with it.
pub fn parse(source: &str) -> Result<Math, String> {
    Parser { rest: source.chars().peekable(), depth: 0 }.row(End::Text)
}

/// The runs of `text`, each with whether it is mathematics. A dollar sign without a partner is only that.
pub fn runs(text: &str) -> Vec<(&str, bool)> {
    let (mut runs, mut rest) = (Vec::new(), text);
    while let Some((plain, (math, after))) = rest.split_once('$').and_then(|it| Some((it.0, it.1.split_once('$')?))) {
        runs.extend([(plain, false), if math.is_empty() { ("$", false) } else { (math, true) }]);
        rest = after;
    }
    runs.push((rest, false));
    runs
}

/// What the lighting equations mean by `symbol`, which is spelt as by [`Math::plain`].
pub fn meaning(symbol: &str) -> Option<&'static str> {
    Some(match symbol {
        "N" => "the surface's normal",
        "L" => "the direction to the light",
        "V" => "the direction to the eye",
        "R" => "the light's mirror direction",
        "H" => "the direction half-way between L and V",
        "I" => "the light that arrives: colour × intensity × fall-off × shadow",
        "C" => "the point's colour",
        "f_d" => "the part of the model's result that comes from the diffuse colour",
        "f_s" => "the rest of the model's result",
        "I_a" => "the ambient light",
        "k_a" => "the material's ambient colour",
        "k_d" => "the material's diffuse colour",
        "k_s" => "the material's specular colour",
        "k_e" => "the material's emissive colour",
        "n" => "the shininess",
        "m" => "the roughness: the microfacets' typical slope",
        "s" => "the specular weight",
        "D" => "the distribution: how many microfacets face along H",
        "G" => "the masking: the share of them that both the light and the eye see",
        "F" => "the Fresnel term: the share of the light that each reflects",
        "d" => "the distance to the light",
        _ => return None,
    })
}

impl Math {
    /// Whether it shows nothing.
    pub fn is_empty(&self) -> bool {
        *self == NOTHING
    }

    /// The formula on one line of plain text, for screen readers and for looking up symbols.
    pub fn plain(&self) -> String {
        let enclosed = |part: &Self| match part {
            Self::Row(_) | Self::Fraction(_) => format!("({})", part.plain()),
            _ => part.plain(),
        };
        match self {
            Self::Variable(letter) | Self::Large(letter) => letter.to_string(),
            Self::Upright(text) => text.clone(),
            Self::Function(name) => format!("{name} "),
            Self::Operator('·') => "·".to_owned(),
            Self::Operator(sign) => format!(" {sign} "),
            Self::Space(_) => " ".to_owned(),
            Self::NewLine => "\n".to_owned(),
            Self::Row(parts) => parts.iter().map(Self::plain).collect(),
            Self::Fraction(parts) => format!("{}/{}", enclosed(&parts[0]), enclosed(&parts[1])),
            Self::Scripts(parts) => {
                let script = |mark, part: &Self| if part.is_empty() { String::new() } else { mark + &*enclosed(part) };
                parts[0].plain() + &script("_".to_owned(), &parts[1]) + &script("^".to_owned(), &parts[2])
            }
            Self::Root(inner) => format!("√{}", enclosed(inner)),
            Self::Fenced(open, inner, close) => format!("{open}{}{close}", inner.plain()),
            Self::Colored(_, inner) => inner.plain(),
        }
    }
}

/// What ends a row.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Text,
    Brace,
    Right,
}

enum Piece {
    Part(Math),
    End(End),
}

struct Parser<'a> {
    rest: Peekable<Chars<'a>>,
    depth: usize,
}

impl Parser<'_> {
    fn peek(&mut self) -> Option<char> {
        while self.rest.next_if(|letter| letter.is_whitespace()).is_some() {}
        self.rest.peek().copied()
    }

    fn next(&mut self) -> Option<char> {
        self.peek().and_then(|_| self.rest.next())
    }

    fn row(&mut self, end: End) -> Result<Math, String> {
        let mut parts = Vec::new();
        loop {
            match self.piece()? {
                Piece::Part(base) => parts.push(self.scripts(base)?),
                Piece::End(found) if found == end => break,
                Piece::End(End::Text) if end == End::Brace => return Err("a `{` is never closed".into()),
                Piece::End(_) if end == End::Right => return Err("a `\\left` has no `\\right`".into()),
                Piece::End(End::Brace) => return Err("a `}` closes nothing".into()),
                Piece::End(_) => return Err("a `\\right` has no `\\left`".into()),
            }
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Math::Row(parts) })
    }

    fn scripts(&mut self, base: Math) -> Result<Math, String> {
        let [mut below, mut above] = [NOTHING, NOTHING];
        while let Some(mark @ ('_' | '^')) = self.peek() {
            self.rest.next();
            let place = if mark == '_' { &mut below } else { &mut above };
            if !std::mem::replace(place, self.argument()?).is_empty() {
                return Err(format!("one symbol has `{mark}` twice"));
            }
        }
        Ok(if below.is_empty() && above.is_empty() { base } else { Math::Scripts(Box::new([base, below, above])) })
    }

    fn argument(&mut self) -> Result<Math, String> {
        match self.piece()? {
            Piece::Part(part) => Ok(part),
            Piece::End(_) => Err("an argument is missing".into()),
        }
    }

    /// What stands between the next braces, as typed.
    fn verbatim(&mut self) -> Result<String, String> {
        self.next().filter(|&letter| letter == '{').ok_or("a `{` is missing")?;
        let text = std::iter::from_fn(|| self.rest.next_if(|&letter| letter != '}')).collect();
        self.rest.next().map(|_| text).ok_or("a `{` is never closed".into())
    }

    fn piece(&mut self) -> Result<Piece, String> {
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return Err(format!("it is nested more than {MOST_DEPTH} deep"));
        }
        let piece = match self.next() {
            None => Piece::End(End::Text),
            Some('}') => Piece::End(End::Brace),
            Some('{') => Piece::Part(self.row(End::Brace)?),
            Some('\\') => self.command()?,
            Some(mark @ ('_' | '^')) => return Err(format!("a `{mark}` follows nothing")),
            Some('-') => Piece::Part(Math::Operator('−')),
            Some(sign) if "+−=<>".contains(sign) || OPERATORS.iter().any(|it| it.1 == sign) => {
                Piece::Part(Math::Operator(sign))
            }
            Some(letter) if letter.is_alphabetic() => Piece::Part(Math::Variable(letter)),
            Some(other) => Piece::Part(Math::Upright(other.to_string())),
        };
        self.depth -= 1;
        Ok(piece)
    }

    fn bracket(&mut self) -> Result<char, String> {
        self.next().filter(|&it| "()[]|".contains(it)).ok_or("`\\left` and `\\right` take one of ( ) [ ] |".into())
    }

    fn command(&mut self) -> Result<Piece, String> {
        let mut name: String = std::iter::from_fn(|| self.rest.next_if(char::is_ascii_alphabetic)).collect();
        if name.is_empty() {
            name.extend(self.rest.next());
        }
        let sign = |list: &[(&str, char)]| list.iter().find(|it| it.0 == name).map(|it| it.1);
        Ok(Piece::Part(match &*name {
            "\\" => Math::NewLine,
            "," => Math::Space(3),
            ";" | " " => Math::Space(5),
            "quad" => Math::Space(18),
            "{" | "}" | "%" => Math::Upright(name),
            "sum" => Math::Large('∑'),
            "int" => Math::Large('∫'),
            "text" | "mathrm" => Math::Upright(self.verbatim()?),
            "frac" => Math::Fraction(Box::new([self.argument()?, self.argument()?])),
            "sqrt" => Math::Root(self.argument()?.into()),
            "left" => Math::Fenced(self.bracket()?, self.row(End::Right)?.into(), self.bracket()?),
            "right" => return Ok(Piece::End(End::Right)),
            "curve" => {
                let place = self.verbatim()?.trim().parse::<usize>().ok().and_then(|number| number.checked_sub(1));
                Math::Colored(Role::Curve(place.ok_or("`\\curve` takes a number from 1")?), self.argument()?.into())
            }
            _ if let Some(&(_, role)) = ROLES.iter().find(|it| it.0 == name) => {
                Math::Colored(role, self.argument()?.into())
            }
            _ if let Some(function) = FUNCTIONS.into_iter().find(|it| *it == name) => Math::Function(function),
            _ if let Some(letter) = sign(&LETTERS) => Math::Variable(letter),
            _ if let Some(operator) = sign(&OPERATORS) => Math::Operator(operator),
            _ => return Err(format!("`\\{}` is not a known command", name.chars().take(40).collect::<String>())),
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_read_as_latex_reads_them() {
        for (source, plain) in [
            (r"k_s (R \cdot V)^n", "k_s(R·V)^n"),
            (r"\frac{F D}{4 \pi} - x^{2}_{i}", "(FD)/(4π) − x_i^2"),
            (r"\specular{\sqrt{1 + m^2}} \\ \text{a b}", "√(1 + m^2)\na b"),
            (r"\left( \frac12 \right)^5", "(1/2)^5"),
        ] {
            assert_eq!(parse(source).unwrap().plain(), plain);
        }
    }

    #[test]
    fn slips_are_named() {
        let deep = r"\sqrt".repeat(100_000);
        for (source, cause) in [
            (r"\frak{a}", "`\\frak` is not"),
            ("{a", "never closed"),
            ("a}", "closes nothing"),
            (r"\left(a", "has no `\\right`"),
            ("a^", "missing"),
            ("a^b^c", "twice"),
            (&deep, "nested"),
        ] {
            assert!(parse(source).unwrap_err().contains(cause), "{source:.20}");
        }
    }

    #[test]
    fn a_lone_dollar_sign_stays_text() {
        assert_eq!(runs("$n$ for $5"), [("", false), ("n", true), (" for $5", false)]);
    }
}
