use pulldown_cmark::{BrokenLink, CodeBlockKind, Event, Options, Parser, Tag};

use super::markdown;

fn rewritten(text: &str) -> String {
    markdown(text).join("\n")
}

#[test]
fn markup_that_is_safe_is_kept() {
    for text in [
        "Servers **SHALL** send *all* of `value[x]`.",
        "See [the guide](https://a.example/b) and <http://a.example>.",
        "Either:\n\n- one\n\n- two\n\n  1. first\n  2. second\n\nThen go on.",
        "> Quoted\n>\n> twice",
        "| Code | Means |\n| --- | --- |\n| `a\\|b` | **either** |",
        "One line\\\nand another",
    ] {
        assert_eq!(rewritten(text), text);
    }
}

#[test]
fn markup_that_rustdoc_would_act_on_is_disarmed() {
    for (text, expected) in [
        ("```\nnot rust\n```", "```text\nnot rust\n```"),
        ("    indented\tcode", "```text\nindented    code\n```"),
        ("~~~rust\n```\n~~~", "````text\n```\n````"),
        ("[Patient], [a page](patient.html) and ![a chart](chart.png)", r"\[Patient\], a page and a chart"),
        ("a <b>tag, \u{202e}and &#x202e;no more", r"a \<b\>tag, and no more"),
        ("# Safety", "**Safety**"),
        ("(https://a.example/b_c?d=1&e=2).", "(<https://a.example/b_c?d=1&e=2>)."),
        ("* lazy\ncontinuation", "- lazy continuation"),
    ] {
        assert_eq!(rewritten(text), expected);
    }
}

#[test]
fn no_mix_of_markup_gives_a_doctest_html_or_a_broken_link() {
    let pieces: Vec<&str> =
        "\n,\n,\n\n, , ,    ,\t,a,b c,`,``,```,~~~,*,**,_,- ,1. ,> ,# ,[,],[a],](,),(,!,<,>,<b>,<br>,\
        <!--,\\,|,|-|\n,a|b\n-|-\n,http://a.b,[a](http://a.b),[a](b),&#96;,&#10;,[^1],: ,===,---,\u{202e}"
            .split(',')
            .collect();
    let mut seed = 1_u64;
    let mut piece = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        pieces[(seed >> 33) as usize % pieces.len()]
    };
    for _ in 0..5000 {
        let text: String = (0..16).map(|_| piece()).collect();
        let written = rewritten(&text);
        assert!(!written.contains(['\t', '\u{202e}']), "{text:?}");
        let broken = |_: BrokenLink<'_>| Some(("broken".into(), "".into()));
        let options = Options::ENABLE_TABLES | Options::ENABLE_FOOTNOTES | Options::ENABLE_STRIKETHROUGH;
        for event in Parser::new_with_broken_link_callback(&written, options, Some(broken)) {
            let is_safe = match &event {
                Event::Start(Tag::CodeBlock(kind)) => *kind == CodeBlockKind::Fenced("text".into()),
                Event::Start(Tag::Link { dest_url, .. }) => dest_url.starts_with("http://"),
                Event::Start(Tag::Heading { .. } | Tag::Image { .. }) => false,
                Event::Html(_) | Event::InlineHtml(_) | Event::FootnoteReference(_) => false,
                _ => true,
            };
            assert!(is_safe, "{text:?} became {written:?}, which has {event:?}");
        }
    }
}
