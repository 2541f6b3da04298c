// A text is a list of versions, one per language. Each is a list of runs, whose strings are never evaluated.

#import "style.typ": *

#let run((style, body)) = {
  if style == "italic" {
    // The bar of a mean runs into the stem of Libertinus's italic t.
    text(font: if "\u{304}" in body { "New Computer Modern" } else { serif }, style: "italic", body)
  }
  else if style == "sub" { sub(typographic: false, size: 0.72em, baseline: 0.18em, body) }
  else { body }
}

#let version(it, font: auto) = {
  set text(lang: it.lang) if it.lang != none
  set text(font: serif-zh) if it.lang == "zh" and font == auto
  set text(font: font) if font != auto
  it.runs.map(run).join()
}

#let second(it, font: auto, size: 0.86em) = text(size: size, fill: grey, version(it, font: font))

// The second language goes under the first.
#let stacked(versions, font: auto) = for (n, it) in versions.enumerate() {
  if n == 0 { version(it, font: font) } else { linebreak() + second(it, font: font) }
}

// The second language goes after the first.
#let inline(versions, font: auto) = for (n, it) in versions.enumerate() {
  if n == 0 { version(it, font: font) } else { " " + h(0.25em) + second(it, font: font) }
}

#let long-word = regex("[^\\s\\p{Han}]{8,}")

// A serial number wider than its box may break anywhere. Boxes allow that without adding a character to it.
#let fitted(versions, font: auto, arrange: stacked) = {
  let body = arrange(versions, font: font)
  if not versions.any(it => it.runs.any(((_, part)) => part.contains(long-word))) { return body }
  layout(room => {
    show long-word: word => context {
      if measure(word).width > room.width { word.text.clusters().map(box).join() } else { word }
    }
    body
  })
}

#let with-unit(label, unit) = if unit == "" { label } else { label + " " + box("/ " + unit) }

#let length(versions) = versions.map(it => it.runs.map(((_, part)) => part.len()).sum(default: 0)).at(0, default: 0)
