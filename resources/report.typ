// The PDF report. engine/report/document.py writes report.json and the figures beside this file.
// Strings from the data are only ever placed, never evaluated.
#let data = json("report.json")

#let navy = rgb("#12395B")
#let accent = rgb("#0072B2")
#let ink = rgb("#1F2933")
#let soft = rgb("#52606D")
#let rule = 0.4pt + rgb("#CBD3DC")
#let faint = 0.3pt + rgb("#E4E8ED")
#let wash = rgb("#F3F6F9")
#let amber = rgb("#A86800")
#let levels = (
  good: (word: "Met", colour: rgb("#00805E")),
  warning: (word: "Check", colour: amber),
  bad: (word: "Not met", colour: rgb("#C23B22")),
  failed: (word: "No result", colour: rgb("#C23B22")),
  neutral: (word: "Result", colour: soft),
)
#let title = data.title

#set document(title: title.Project, author: title.Author)
#set text(font: data.fonts, size: 9.5pt, fill: ink, lang: "en", ligatures: false, hyphenate: false)
#set par(leading: 0.55em, spacing: 0.8em)
#set table(stroke: none, inset: (x: 3.5pt, y: 3pt))

#let caps(body, fill: soft) = text(size: 7pt, weight: 600, tracking: 0.06em, fill: fill, upper(body))
#let small(body) = text(size: 8pt, fill: soft, body)
// A long name with no spaces may break anywhere, so that it never leaves its cell.
#let breakable(body) = {
  show regex("\\S{28,}"): word => word.text.clusters().join(box())
  body
}
#let place-of(index) = label("place-" + str(index))
#let page-of(target) = context link(target, str(counter(page).at(target).first()))

#set page(
  paper: "a4",
  margin: (x: 20mm, top: 24mm, bottom: 22mm),
  header: context if here().page() > 1 {
    let chapter = query(heading.where(level: 1)).filter(one => one.location().page() <= here().page()).last()
    set text(size: 8pt, fill: soft)
    grid(columns: (1fr, 1fr), align: (left + bottom, right + bottom), gutter: 12pt, title.Project, chapter.body)
    v(-3pt)
    line(length: 100%, stroke: rule)
  },
  footer: context {
    set text(size: 8pt, fill: soft)
    [#title.Program · #title.Date #h(1fr) Page #counter(page).display() of #counter(page).final().first()]
  },
)

#set heading(numbering: "1.1")
#show heading: it => {
  let (size, above, below) = ((18pt, 0pt, 12pt), (11.5pt, 17pt, 8pt)).at(it.level - 1)
  set text(size: size, weight: 600, fill: navy)
  block(above: above, below: below, sticky: true, {
    text(fill: accent, counter(heading).display(it.numbering))
    h(0.6em)
    breakable(it.body)
  })
}
#let named(kind, name) = [#kind #text(weight: 400, fill: soft)[· #name]]

// A chapter starts a new page, unless that would leave the last one more than half empty.
#let new-chapter = {
  block(height: 400pt, breakable: false, above: 30pt, below: 0pt)
  v(-400pt)
}

#let badge(level) = {
  let (word, colour) = levels.at(level)
  box(width: 46pt, fill: colour, radius: 2pt, inset: (y: 3pt), align(center, caps(word, fill: white)))
}

#let callout(colour, body) = block(
  width: 100%, fill: colour.lighten(93%), stroke: (left: 2.2pt + colour), inset: (x: 9pt, y: 8pt), breakable(body),
)

#let tiles(values) = if values.len() > 0 {
  grid(
    columns: (1fr,) * calc.clamp(values.len(), 3, 6), gutter: 5pt, fill: (x, y) => if y * 6 + x < values.len() { wash },
    inset: (x: 8pt, y: 8pt),
    ..values.map(value => breakable({
      let size = if value.text.len() > 22 { 9.5pt } else if value.text.len() > 10 { 11.5pt } else if values.len() > 5 { 15pt } else { 17pt }
      block(below: 6pt, [#text(size: size, weight: 600, fill: navy, value.text) #text(fill: soft, value.unit)])
      small(value.label)
    })),
  )
}

// Lines of label, value and unit, in two columns of about equal length.
#let line-of(label, value, unit, mark: "") = block(width: 100%, spacing: 0pt, breakable: false, stroke: (bottom: faint), inset: (y: 3.2pt), {
  set text(size: 8.5pt)
  let look = if mark == "*" { (fill: amber, style: "italic") } else if mark == "°" { (fill: soft) } else { (weight: 600) }
  let shown = breakable(text(..look, value + mark.replace("°", "")))
  let columns = if value.len() > 20 { (2fr, 3fr, 38pt) } else { (1fr, auto, 38pt) }
  grid(columns: columns, column-gutter: 4pt, align: (left, right, left), breakable(label), shown, small(unit))
})
#let picture(one) = image(one.file, width: one.width * 1pt, alt: one.title)
#let two-columns(lines, drawing: none) = if lines.len() > 0 {
  let taken = if drawing == none { 0 } else { (drawing.height + 4) / 12.2 }
  let half = calc.max(calc.ceil((lines.len() - taken) / 2), 0)
  if half > 0 and lines.at(half - 1).is-title { half -= 1 }
  let column(part) = part.map(line => line.body).join()
  block(breakable: lines.len() > 60, grid(
    columns: (1fr, 1fr), column-gutter: 14pt,
    { if drawing != none { block(below: 4pt, picture(drawing)) }; column(lines.slice(0, half)) },
    column(lines.slice(half)),
  ))
}

#let numbered(kind, name) = {
  counter(kind).step()
  text(size: 8.5pt, [#text(weight: 600, fill: accent)[#kind #context counter(kind).display()]#h(0.5em)#text(weight: 600, breakable(name))])
}

#let table-part(part, totals) = {
  set text(size: 8pt)
  let count = part.rows.len()
  let follows-number(x) = x > 0 and part.columns.at(x - 1).numeric and not part.columns.at(x).numeric
  table(
    columns: part.columns.map(column => column.width * 1pt),
    inset: (x, y) => (left: if follows-number(x) { 9pt } else { 3.5pt }, right: 3.5pt, y: 3pt),
    align: (x, y) => (if part.columns.at(x).numeric { right } else { left }) + (if y == 0 { bottom } else { top }),
    fill: (x, y) => if y == 0 or y > count - totals { wash },
    stroke: (x, y) => (bottom: if y == 0 { 0.6pt + navy } else if y == count { rule } else { faint }),
    table.header(..part.columns.map(column => {
      text(weight: 600, fill: navy, breakable(column.label))
      if part.columns.any(other => other.unit != "") { linebreak(); text(fill: soft, column.unit + " ") }
    })),
    ..part.rows.flatten().map(cell => if cell.len() < 28 { cell } else { breakable(cell) }),
  )
}

#let data-table(one, caption) = {
  if one.parts.len() == 0 { block(above: 12pt, [#caption #small[has no rows.]]) }
  for (index, part) in one.parts.enumerate() {
    block(above: if index == 0 { 13pt } else { 9pt }, breakable: part.rows.len() > 12, {
      block(below: 5pt, sticky: true, if index == 0 { caption } else { small[#one.title, continued] })
      table-part(part, one.totals)
    })
  }
  if one.note != "" { block(above: 5pt, small(one.note)) }
}

#let figure-row(row) = block(above: 11pt, below: 11pt, breakable: false, grid(
  columns: row.map(one => one.width * 1pt), column-gutter: 14pt, row-gutter: 5pt,
  ..row.map(one => numbered("Figure", one.title)),
  ..row.map(picture),
  ..row.map(one => small(breakable(one.note))),
))

#let inputs(given, drawing: none) = {
  two-columns(drawing: drawing, given.groups.map(group => {
    let heading = block(above: 0pt, below: 0pt, sticky: true, inset: (top: 6pt, bottom: 3.2pt), caps(group.title, fill: accent))
    if group.title != "" { ((is-title: true, body: heading),) }
    group.rows.map(((label, value, unit, mark)) => (is-title: false, body: line-of(label, value, unit, mark: mark)))
  }).flatten())
  for one in given.tables { data-table(one, caps(one.title, fill: accent)) }
}
#let key-to-inputs = small[
  #text(weight: 600, fill: ink)[Bold] values were entered; grey ones are defaults or follow from the others;
  #text(fill: amber, style: "italic")[those with an asterisk\*] are estimates or assumptions, to be confirmed.
]

// The title page, with the contents
#block(width: 100%, fill: navy, outset: (x: 20mm, top: 24mm), inset: (top: 6mm, bottom: 14mm), {
  set text(fill: white)
  text(size: 10pt, weight: 600, tracking: 0.22em, fill: rgb("#8DC6EC"))[LOADZONE]
  v(20mm)
  par(leading: 0.4em, text(size: if title.Project.len() > 80 { 17pt } else { 28pt }, weight: 600, breakable(title.Project)))
  v(2mm)
  text(size: 13pt, fill: rgb("#C9DDEC"))[Calculation report for a design review]
})
#v(4mm)
#grid(
  columns: (1.5fr, 1fr, 1fr, 1.5fr), inset: (y: 7pt, right: 8pt), stroke: (bottom: rule),
  ..("Author", "Date", "Program", "Project file").map(key => {
    block(below: 6pt, caps(key))
    if title.at(key) == "" { text(fill: soft)[not stated] } else { text(size: 10.5pt, breakable(title.at(key))) }
  }),
)
#if data.description != "" { block(above: 14pt, text(size: 10pt, breakable(data.description))) }
#for note in data.notes { callout(amber, note) }
#v(7mm)
#text(size: 13pt, weight: 600, fill: navy)[Contents]
#show outline.entry: set block(above: 8.5pt)
#set outline.entry(fill: text(fill: rgb("#9AA5B1"), repeat(gap: 2.5pt)[.]))
#text(size: 10pt, outline(title: none, depth: 1))
#v(1fr)
#small[
  Lives are calculated after the standards that each chapter names, and are not certified. A rating life is the life
  that a stated share of identical bearings reaches in fatigue. It is no service life: it knows nothing of wear,
  micropitting or white-etching cracks. Read each result with its warnings.
]

// The summary, which gives up detail until it fits one page
#pagebreak()
= Summary
#let summary(size, with-values, with-verdicts) = {
  set text(size: size)
  grid(
    columns: (52pt, 118pt, 1fr, 24pt), inset: (y: size * 0.75, right: 6pt), stroke: (bottom: rule),
    grid.header(caps[Verdict], caps[Study], caps[Answer], caps[Page]),
    ..data.studies.enumerate().map(((index, study)) => {
      let count = study.warnings.len()
      let values = study.values.filter(value => value.headline)
      (
        badge(study.level),
        breakable({
          text(weight: 600, fill: navy, study.kind)
          linebreak()
          text(fill: soft, study.name)
          if count > 0 { text(fill: amber)[ · #count~warning#if count > 1 [s]] }
        }),
        breakable({
          if with-verdicts and study.verdict != "" { block(below: size * 0.7, study.verdict) }
          if with-values or study.verdict == "" {
            values.map(value => box[#text(fill: soft, value.label + ":") #text(weight: 600)[#value.text~#value.unit]#h(0.9em)]).join(" ")
          }
        }),
        align(right, page-of(place-of(data.items.len() + index))),
      )
    }).flatten(),
  )
}
#layout(area => {
  let choices = ((9.5pt, true, true), (8.5pt, true, true), (7.5pt, true, true), (8pt, false, true), (7pt, false, true), (7pt, true, false))
  let fits(choice) = measure(summary(..choice), width: area.width).height < area.height - 34pt
  let choice = choices.find(fits)
  summary(..if choice == none { choices.at(3) } else { choice })
})

#if data.items.len() > 0 {
  pagebreak()
  [= The design and its loads]
  key-to-inputs
  for (index, item) in data.items.enumerate() {
    [#heading(level: 2, named(item.kind, item.name))#place-of(index)]
    let wide = item.drawing != none and item.drawing.width > 300
    if wide { block(sticky: true, picture(item.drawing)) }
    inputs(item.inputs, drawing: if not wide { item.drawing })
  }
}

#for (index, study) in data.studies.enumerate() {
  if index == 0 and data.items.len() == 0 { pagebreak() } else { new-chapter }
  [#heading(named(study.kind, study.name))#place-of(data.items.len() + index)]
  if study.verdict != "" {
    callout(levels.at(study.level).colour, grid(columns: (54pt, 1fr), align: horizon, badge(study.level), text(size: 10pt, study.verdict)))
  }
  tiles(study.values.filter(value => value.headline))
  if study.warnings.len() > 0 {
    [== Warnings]
    callout(amber, text(size: 8.5pt, enum(spacing: 0.8em, ..study.warnings)))
  }
  [== Inputs]
  inputs(study.inputs)
  if study.uses.len() > 0 {
    let entries = study.uses.map(used => [#link(place-of(used.place), text(fill: accent, used.name)) (page~#page-of(place-of(used.place)))])
    block(above: 9pt, small(breakable[It also takes the inputs of #entries.join(", ", last: " and ").]))
  }
  if study.method != "" {
    [== Method]
    text(size: 9pt, study.method)
  }
  if study.values.len() > 0 {
    [== Results]
    two-columns(study.values.map(value => (is-title: false, body: line-of(value.label, value.text, value.unit))))
  }
  for tab in study.tabs {
    heading(level: 2, tab.name)
    for words in tab.texts { block(sticky: true, small(breakable(words))) }
    for row in tab.figures { figure-row(row) }
    for one in tab.tables { data-table(one, numbered("Table", one.title)) }
  }
}

#if data.files.len() > 0 {
  new-chapter
  [= Data files]
  [The results were calculated from these files. A file with the same SHA-256 checksum has the same content.]
  set text(size: 8pt)
  table(
    columns: (1fr, auto, auto), align: (left, right, left),
    fill: (x, y) => if y == 0 { wash }, stroke: (x, y) => (bottom: if y == 0 { 0.6pt + navy } else { faint }),
    table.header(..([File], [Bytes], [SHA-256]).map(text.with(weight: 600, fill: navy))),
    ..data.files.map(((name, size, checksum)) => (breakable(name), size, text(font: "DejaVu Sans Mono", size: 6.3pt, checksum))).flatten(),
  )
}
