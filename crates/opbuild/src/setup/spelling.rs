//! Turns numbers and blanks that people type, but TOML refuses, into TOML. Lines keep their places.

use toml::de::DeValue;

pub(super) fn normalize(text: &str) -> String {
    let mut clean = String::with_capacity(text.len());
    for line in text.lines() {
        let mut rest = line;
        while let Some(first) = rest.chars().next() {
            let len = match first {
                '#' => rest.len(),
                '"' | '\'' => string_len(rest, first),
                _ if is_separator(first) => first.len_utf8(),
                _ => rest.find(is_separator).unwrap_or(rest.len()),
            };
            let (token, after) = rest.split_at(len);
            match opfiles::text::number(token) {
                Some(number) if DeValue::parse(token).is_err() => clean += &format!("{number:?}"),
                _ if first.is_whitespace() => clean.push(' '),
                _ => clean += token,
            }
            rest = after;
        }
        clean.push('\n');
    }
    clean
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || "=,[]{}#\"'".contains(c)
}

/// The length of the string at the start of `text`, quotes included.
fn string_len(text: &str, quote: char) -> usize {
    let mut escaped = false;
    let closes = |c: char| {
        let was_escaped = std::mem::replace(&mut escaped, false);
        escaped = !was_escaped && c == '\\' && quote == '"';
        !was_escaped && c == quote
    };
    text[1..].find(closes).map_or(text.len(), |end| end + 2)
}

#[cfg(test)]
mod tests {
    use super::normalize;

    #[test]
    fn rewrites_numbers_but_not_strings_or_comments() {
        let typed = "a\u{a0}= [1.0D-03, .5, 2., 7] # 1.0D-03\r\nb = \"x\\\" 2.\" ";
        assert_eq!(
            normalize(typed),
            "a = [0.001, 0.5, 2.0, 7] # 1.0D-03\nb = \"x\\\" 2.\" \n"
        );
    }
}
