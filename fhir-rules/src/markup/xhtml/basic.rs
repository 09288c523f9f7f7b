//! The elements and attributes that a narrative may have.

#[rustfmt::skip]
#[inline]
pub(super) fn is_basic_element(name: &[u8]) -> bool {
    matches!(
        name,
        b"a" | b"abbr" | b"acronym" | b"address" | b"area" | b"b" | b"bdo" | b"big" | b"blockquote" | b"br"
            | b"caption" | b"cite" | b"code" | b"col" | b"colgroup" | b"dd" | b"dfn" | b"div" | b"dl" | b"dt" | b"em"
            | [b'h', b'1'..=b'6'] | b"hr" | b"i" | b"img" | b"kbd" | b"li" | b"map" | b"ol" | b"p" | b"pre" | b"q"
            | b"samp" | b"small" | b"span" | b"strong" | b"sub" | b"sup" | b"table" | b"tbody" | b"td" | b"tfoot"
            | b"th" | b"thead" | b"tr" | b"tt" | b"ul" | b"var"
    )
}

#[rustfmt::skip]
pub(super) fn is_basic_attribute(element: &[u8], name: &[u8]) -> bool {
    match name {
        b"abbr" | b"accesskey" | b"align" | b"axis" | b"char" | b"charoff" | b"class" | b"colspan" | b"dir"
        | b"headers" | b"id" | b"lang" | b"rowspan" | b"scope" | b"span" | b"style" | b"tabindex" | b"title"
        | b"valign" | b"width" | b"xml:lang" | b"xml:space" => true,
        b"coords" | b"href" | b"shape" => matches!(element, b"a" | b"area"),
        b"charset" | b"hreflang" | b"rel" | b"rev" | b"type" => element == b"a",
        b"height" | b"ismap" | b"longdesc" | b"src" | b"usemap" => element == b"img",
        b"cellpadding" | b"cellspacing" | b"frame" | b"rules" | b"summary" => element == b"table",
        b"alt" => matches!(element, b"area" | b"img"),
        b"border" => matches!(element, b"img" | b"table"),
        b"cite" => matches!(element, b"blockquote" | b"q"),
        b"name" => matches!(element, b"a" | b"map"),
        b"nohref" => element == b"area",
        b"nowrap" => element == b"td",
        b"space" => element == b"pre",
        _ => false,
    }
}
