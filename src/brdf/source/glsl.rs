//! GLSL as courses teach it, made into the Vulkan dialect that naga reads.

use naga::front::glsl::{Error, ErrorKind, ExpectedToken, Frontend, TokenValue};
use naga::{Block, Module, Statement};

use super::draft::Draft;
use super::messages::{self, NO_RESOURCES, spelling};
use super::tokens::{Token, Tokens, blank};
use crate::brdf::error::Fault;

const MATERIAL: &str = "struct ModelMaterial { vec3 diffuse; vec3 specular; float shininess; float specular_weight; \
                        float roughness; vec3 f0; float ior; }; ModelMaterial material;\n";

const INSTEAD_OF_MAIN: &str = "this is a whole shader, and a lighting model is one function. Shadelab runs the loop \
over the lights and adds ambient light; write what one white light adds, in place of `main`:

    vec3 shade(vec3 L, vec3 V, vec3 N) {
        return material.diffuse * max(dot(N, L), 0.0);
    }

L points to the light, V to the eye, and N is the normal";

const BUILT_IN: &str = "abs acos asin atan ceil clamp cos cross degrees distance dot exp exp2 faceforward floor fract \
                        inverse inversesqrt length log log2 max min mix mod normalize pow radians reflect refract \
                        round sign sin smoothstep sqrt step tan transpose";

/// Makes parameters plain globals, and adds `material`, `PI` and `prelude`.
pub fn prepare(text: &str, tokens: &Tokens, prelude: &str) -> Result<Draft, Fault> {
    if let Some([_, main]) = tokens.code.array_windows().find(|[a, b]| (a.text, b.text) == ("void", "main")) {
        return Err(main.fault(INSTEAD_OF_MAIN));
    }
    let (mut draft, mut has_pi) = (Draft::new(text, tokens), prelude.contains(" PI "));
    for directive in &tokens.directives {
        let (word, span) =
            (|at: usize| directive.get(at).map(|it| it.text), directive[0].start..directive[directive.len() - 1].end());
        match word(1) {
            Some("version" | "extension" | "pragma" | "line") => blank(&mut draft.body, span),
            Some("include" | "import") => {
                return Err(Fault::at(span, "a lighting model is one file; paste in what it needs"));
            }
            Some("define") => has_pi |= word(2) == Some("PI"),
            _ => {}
        }
    }
    if let Some(token) = tokens.code.iter().find(|it| it.text.starts_with("gl_") || !it.text.is_ascii()) {
        let message = if token.text.is_ascii() {
            "is not there in a lighting model, which has L, V, N and `material`"
        } else {
            "is no name in GLSL, which has only the letters A to Z"
        };
        return Err(token.fault(format!("`{}` {message}", token.text)));
    }
    for [token, next] in tokens.code.array_windows() {
        match (token.text, next.text) {
            // naga takes only one of the two.
            ("const", "in") | ("in", "const") => blank(&mut draft.body, token.span()),
            (name, "(") if name.starts_with("dFd") || name.starts_with("fwidth") => {
                return Err(token.fault("a lighting model sees one point at a time, so it has no derivatives"));
            }
            _ => {}
        }
    }
    if let Some(token) = conditional_assignment(&tokens.code) {
        return Err(
            token.fault("a variable cannot be changed on the right of `&&` or `||`; give it an `if` of its own")
        );
    }
    for declaration in tokens.declarations() {
        let (first, last) = (declaration[0], declaration[declaration.len() - 1]);
        let names = variables(declaration);
        has_pi |= names.iter().any(|(name, _)| name.text == "PI");
        if let Some((name, _)) = names.iter().find(|(name, _)| name.text == "material") {
            return Err(name.fault(messages::MATERIAL_IS_GIVEN));
        }
        let is_resource = |it: &Token| {
            ["sampler", "texture", "image"]
                .iter()
                .any(|kind| it.text.trim_start_matches(['i', 'u']).starts_with(kind) || it.text.starts_with(kind))
        };
        match first.text {
            "precision" => blank(&mut draft.body, first.start..last.end()),
            "layout" | "buffer" | "shared" => return Err(first.fault(NO_RESOURCES)),
            "uniform" if last.text == "}" || declaration.get(1).is_some_and(is_resource) => {
                return Err(first.fault(NO_RESOURCES));
            }
            "in" | "out" | "varying" | "attribute" | "flat" => {
                return Err(first.fault(
                    "a lighting model has no shader inputs or outputs; it is given L, V and N, and returns a colour",
                ));
            }
            "uniform" => {
                blank(&mut draft.body, first.span());
                names.iter().try_for_each(|(name, _)| draft.declare(name, last.end(), text))?;
            }
            _ => {}
        }
    }
    let pi = if has_pi { "" } else { "const float PI = 3.14159265358979;\n" };
    draft.insertions = vec![(0, format!("{MATERIAL}{pi}{prelude}")), (text.len(), "\n\nvoid main() {}\n".to_owned())];
    Ok(draft)
}

/// An assignment that `&&` or `||` may skip. naga would always carry it out.
fn conditional_assignment<'a>(code: &[Token<'a>]) -> Option<Token<'a>> {
    // The depths of the brackets in which such an operand is open.
    let (mut open, mut depth) = (Vec::new(), 0);
    for [before, token, next] in code.array_windows() {
        depth += token.nesting();
        let is_doubled = token.text == next.text && token.end() == next.start;
        let changes = match token.text {
            "=" => !is_doubled && !matches!(before.text, "=" | "!" | "<" | ">"),
            "+" | "-" => is_doubled,
            _ => false,
        };
        let outermost = depth - isize::from(matches!(token.text, ";" | "," | "?" | ":"));
        open.truncate(open.partition_point(|&it| it <= outermost));
        if changes && !open.is_empty() {
            return Some(*token);
        } else if is_doubled && matches!(token.text, "&" | "|") {
            open.push(depth);
        }
    }
    None
}

/// The names that a declaration of variables introduces, and whether each is given a value.
fn variables<'a>(declaration: &[Token<'a>]) -> Vec<(Token<'a>, bool)> {
    let (mut names, mut depth, mut in_value) = (Vec::new(), 0, false);
    for [token, next] in declaration.array_windows() {
        depth += token.nesting();
        if depth == 0 {
            in_value = (in_value || token.text == "=") && token.text != ",";
            if !in_value && token.is_name() && matches!(next.text, "=" | "," | ";") {
                names.push((*token, next.text == "="));
            }
        }
    }
    names
}

/// Parses the draft. Faults are placed in the user's text.
pub fn parse(draft: &Draft, tokens: &Tokens) -> Result<Module, Fault> {
    let parsed = Frontend::default().parse(&naga::ShaderStage::Fragment.into(), &draft.text());
    let mut module = parsed.map_err(|errors| {
        let first = errors.errors.into_iter().next();
        first.map_or_else(|| Fault::whole("it is not GLSL"), |error| explain(error, draft, tokens))
    })?;
    module.entry_points.clear();
    module.functions.iter_mut().for_each(|(_, function)| mend_do_loops(&mut function.body));
    // naga drops such a value without a word.
    for (name, _) in tokens.declarations().flat_map(variables).filter(|(_, has_value)| *has_value) {
        let start = |handle| module.global_variables.get_span(handle).to_range().map(|it| draft.original(it).start);
        if module.global_variables.iter().any(|(handle, it)| it.init.is_none() && start(handle) == Some(name.start)) {
            return Err(name.fault(format!(
                "outside a function, `{}` can only be given a constant; work it out inside one",
                name.text
            )));
        }
    }
    Ok(module)
}

/// naga puts the test of a `do` loop at the end of its body, where `continue` would skip it.
fn mend_do_loops(block: &mut Block) {
    for statement in block.iter_mut() {
        match statement {
            Statement::Block(inner) => mend_do_loops(inner),
            Statement::If { accept, reject, .. } => [accept, reject].into_iter().for_each(mend_do_loops),
            Statement::Switch { cases, .. } => cases.iter_mut().for_each(|case| mend_do_loops(&mut case.body)),
            Statement::Loop { body, continuing, break_if } => {
                mend_do_loops(body);
                // A test of naga's own making has no place in the text, and in other loops it comes first.
                if let Some((&Statement::If { condition, .. }, span)) = body.span_iter().last()
                    && !span.is_defined()
                    && let Some(braces) = body.iter().position(|it| matches!(it, Statement::Block(_)))
                {
                    (*continuing, *break_if) = (body.clone(), Some(condition));
                    continuing.cull(body.len() - 1..);
                    continuing.cull(..=braces);
                    body.cull(braces + 1..);
                }
            }
            _ => {}
        }
    }
}

fn explain(error: Error, draft: &Draft, tokens: &Tokens) -> Fault {
    let span = error.meta.to_range().map(|span| draft.original(span));
    let message = match error.kind {
        ErrorKind::InvalidToken(..) | ErrorKind::EndOfFile => {
            let expected = if let ErrorKind::InvalidToken(_, expected) = &error.kind { &expected[..] } else { &[] };
            let mut words: Vec<_> = expected.iter().filter_map(describe).collect();
            words.dedup();
            return messages::unexpected(span.map_or(usize::MAX, |it| it.start), &words, tokens);
        }
        ErrorKind::UnknownVariable(name) | ErrorKind::UnknownType(name) => messages::unknown_name(&name, tokens),
        ErrorKind::UnknownField(name) => messages::unknown_field(&name),
        ErrorKind::VariableAlreadyDeclared(name) => format!("`{name}` is already declared"),
        ErrorKind::PreprocessorError(cause) => {
            format!("this cannot be read: {}", messages::words_of(&format!("{cause:?}")))
        }
        ErrorKind::SemanticError(text) => {
            match text.strip_prefix("Unknown function '").map(|it| it.trim_end_matches('\'')) {
                Some(name) => unknown_function(name, span.as_ref().map_or(0, |it| it.start), tokens),
                None => messages::plain(&text),
            }
        }
        other => messages::plain(&other.to_string()),
    };
    Fault { span, message }
}

/// What is wrong with the call of `name` at byte `at`.
fn unknown_function(name: &str, at: usize, tokens: &Tokens) -> String {
    let named = tokens.declarations().filter_map(|it| it.array_windows().find(|[_, b]| b.text == "(").map(|[a, _]| a));
    let named: Vec<_> = named.collect();
    let (own, caller) = (named.iter().map(|it| it.text).collect::<Vec<_>>(), named.iter().rfind(|it| it.start < at));
    let in_glsl = [
        ("saturate", "clamp(x, 0.0, 1.0)"),
        ("lerp", "mix"),
        ("frac", "fract"),
        ("atan2", "atan(y, x)"),
        ("rsqrt", "inversesqrt"),
        ("float3", "vec3"),
        ("vec3f", "vec3"),
    ];
    if caller.is_some_and(|it| it.text == name) && own.iter().filter(|it| **it == name).count() == 1 {
        format!("`{name}` calls itself, which GLSL does not allow")
    } else if own.contains(&name) {
        format!("`{name}` does not take these arguments, or is defined only further down")
    } else if BUILT_IN.split(' ').any(|it| it == name) {
        format!("`{name}` does not take these arguments; check how many there are, and which are vectors")
    } else if let Some((_, meant)) = in_glsl.iter().find(|(other, _)| *other == name) {
        format!("GLSL has no `{name}`; write `{meant}`")
    } else {
        format!("there is no function called `{name}`{}", spelling(name, BUILT_IN.split(' ').chain(own)))
    }
}

fn describe(expected: &ExpectedToken) -> Option<&'static str> {
    Some(match expected {
        ExpectedToken::Token(TokenValue::Semicolon) => "`;`",
        ExpectedToken::Token(TokenValue::Comma) => "`,`",
        ExpectedToken::Token(TokenValue::Colon) => "`:`",
        ExpectedToken::Token(TokenValue::LeftParen) => "`(`",
        ExpectedToken::Token(TokenValue::RightParen) => "`)`",
        ExpectedToken::Token(TokenValue::LeftBrace) => "`{`",
        ExpectedToken::Token(TokenValue::RightBrace) => "`}`",
        ExpectedToken::Token(TokenValue::RightBracket) => "`]`",
        ExpectedToken::TypeName => "a type",
        ExpectedToken::Identifier => "a name",
        ExpectedToken::IntLiteral | ExpectedToken::FloatLiteral => "a number",
        _ => return None,
    })
}
