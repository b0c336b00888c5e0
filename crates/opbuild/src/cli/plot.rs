//! Curves over ln x, drawn as SVG.

use std::io;
use std::path::Path;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

use super::short;
use crate::Error;
use crate::physics::Site;

/// Okabe and Ito's colors, which people with color blindness can tell apart.
const COLORS: [RGBColor; 6] = [
    RGBColor(0, 0, 0),
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
];
pub(super) const MAX_CURVES: usize = COLORS.len();

pub(super) struct Curve {
    pub label: String,
    pub points: Vec<(f64, f64)>,
}

pub(super) struct Panel {
    pub title: String,
    pub curves: Vec<Curve>,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

/// plotters rounds to whole pixels, which makes curves jagged. So it draws this much larger than
/// the picture is shown.
const ZOOM: i32 = 10;
const PANEL: (i32, i32) = (550, 380);
const TITLE_HEIGHT: i32 = 50;
const LEGEND_HEIGHT: i32 = 55;
/// Positive curves get a logarithmic axis if they are this much higher at the left than at x = 0.1,
const STEEP: f64 = 30.0;
/// and that axis ends this far below their height there.
const DEPTH: f64 = 1e-3;

pub(super) fn label(site: Site) -> String {
    format!("Q² = {} GeV², nf = {}", readable(site.q2), site.nf)
}

/// Four digits at most, and a power of ten where there would be many zeros.
fn readable(value: f64) -> String {
    let rounded = format!("{value:.3e}");
    let (mantissa, exponent) = rounded.split_once('e').unwrap_or((&rounded, "0"));
    if exponent
        .parse()
        .is_ok_and(|exponent| (-2..4).contains(&exponent))
    {
        return short(rounded.parse().unwrap_or(value)).replace('-', "−");
    }
    let raised = |c: char| {
        c.to_digit(10)
            .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
            .unwrap_or('⁻')
    };
    let power: String = exponent.chars().map(raised).collect();
    match mantissa.trim_end_matches('0').trim_end_matches('.') {
        "1" => format!("10{power}"),
        mantissa => format!("{}×10{power}", mantissa.replace('-', "−")),
    }
}

fn font(size: i32) -> (&'static str, i32) {
    ("sans-serif", size * ZOOM)
}

fn stroke(color: RGBColor, width: f64) -> ShapeStyle {
    color.stroke_width((width * f64::from(ZOOM)) as u32)
}

/// Draws the panels two abreast. `quantity` is what their vertical axes show.
pub(super) fn write(
    path: &Path,
    title: &str,
    quantity: &str,
    panels: &[Panel],
) -> Result<(), Error> {
    // plotters escapes markup, but XML has no way to hold control characters.
    let title = title.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    );
    let rows = panels.len().div_ceil(2).max(1);
    let (width, height) = (
        2 * PANEL.0,
        TITLE_HEIGHT + LEGEND_HEIGHT + rows as i32 * PANEL.1,
    );
    let drawn = ((width * ZOOM) as u32, (height * ZOOM) as u32);
    let mut svg = String::new();
    let mut draw = || -> Drawn {
        let page = SVGBackend::with_string(&mut svg, drawn).into_drawing_area();
        page.fill(&WHITE)?;
        let (top, below) = page.split_vertically(TITLE_HEIGHT * ZOOM);
        top.margin(14 * ZOOM, 0, 0, 0).titled(&title, font(26))?;
        let (legend, charts) = below.split_vertically(LEGEND_HEIGHT * ZOOM);
        draw_legend(&legend, panels.first().map_or(&[], |panel| &panel.curves))?;
        for (area, panel) in charts.split_evenly((rows, 2)).iter().zip(panels) {
            draw_panel(area, panel, quantity)?;
        }
        page.present()
    };
    draw().map_err(|cause| Error::io("write", path)(io::Error::other(cause)))?;
    let size = |width, height| format!(r#"width="{width}" height="{height}""#);
    let shown = svg.replacen(&size(width * ZOOM, height * ZOOM), &size(width, height), 1);
    std::fs::write(path, shown).map_err(Error::io("write", path))
}

/// One legend for all panels, where it hides no curve.
fn draw_legend(area: &Area<'_>, curves: &[Curve]) -> Drawn {
    for (index, (curve, color)) in (0..).zip(curves.iter().zip(COLORS)) {
        let at = |right: i32, down: i32| {
            (
                (120 + 320 * (index % 3) + right) * ZOOM,
                (14 + 24 * (index / 3) + down) * ZOOM,
            )
        };
        area.draw(&PathElement::new([at(0, 0), at(20, 0)], stroke(color, 2.0)))?;
        area.draw(&Text::new(curve.label.as_str(), at(28, -6), font(18)))?;
    }
    Ok(())
}

/// The ends of a logarithmic axis, if a linear one would flatten the curves at large x.
fn logarithmic_range(points: &[(f64, f64)]) -> Option<(f64, f64)> {
    let highest_from = |x_low: f64| {
        let beyond = points.iter().filter(|(x, _)| *x >= x_low);
        beyond.map(|point| point.1).fold(0.0, f64::max)
    };
    let (top, at_large_x) = (highest_from(0.0), highest_from(0.1));
    let is_positive = points.iter().all(|&(_, y)| y >= -DEPTH * at_large_x);
    (is_positive && at_large_x > 0.0 && top > STEEP * at_large_x)
        .then_some((DEPTH * at_large_x, 2.0 * top))
}

fn draw_panel(area: &Area<'_>, panel: &Panel, quantity: &str) -> Drawn {
    let points: Vec<_> = panel
        .curves
        .iter()
        .flat_map(|curve| &curve.points)
        .copied()
        .collect();
    let x_low = points.iter().map(|point| point.0).fold(0.5, f64::min);
    if let Some((low, high)) = logarithmic_range(&points) {
        return draw_chart(
            area,
            panel,
            quantity,
            x_low,
            (low..high).log_scale(),
            (low, 0.0),
        );
    }
    let widen = |(low, high): (f64, f64), point: &(f64, f64)| (low.min(point.1), high.max(point.1));
    let (low, high) = points.iter().fold((0.0, 0.0), widen);
    let margin = if high - low > 1e-200 {
        0.05 * (high - low)
    } else {
        1.0
    };
    draw_chart(
        area,
        panel,
        quantity,
        x_low,
        low - margin..high + margin,
        (low, 1e-6 * margin),
    )
}

/// Curves end where they fall below `bottom`, and a tick below `zero` is labelled 0.
fn draw_chart<Y>(
    area: &Area<'_>,
    panel: &Panel,
    quantity: &str,
    x_low: f64,
    y_axis: Y,
    (bottom, zero): (f64, f64),
) -> Drawn
where
    Y: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
{
    let mut chart = ChartBuilder::on(area)
        .caption(&panel.title, font(21))
        .margin(14 * ZOOM)
        .x_label_area_size(44 * ZOOM)
        .y_label_area_size(84 * ZOOM)
        // A little lower, so that the first decade gets its tick whatever the rounding.
        .build_cartesian_2d((x_low * (1.0 - 1e-9)..1.0).log_scale(), y_axis)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_labels(13)
        .bold_line_style(stroke(RGBColor(225, 225, 225), 1.0))
        .axis_style(stroke(BLACK, 1.0))
        .set_all_tick_mark_size(4 * ZOOM)
        .label_style(font(16))
        .axis_desc_style(font(19))
        .x_desc("x")
        .y_desc(quantity)
        .x_label_formatter(&|&x| readable(x))
        .y_label_formatter(&|&y| readable(if y.abs() < zero { 0.0 } else { y }))
        .draw()?;
    for (curve, color) in panel.curves.iter().zip(COLORS) {
        for shown in curve
            .points
            .split(|&(_, y)| y < bottom)
            .filter(|run| run.len() > 1)
        {
            chart.draw_series(LineSeries::new(shown.iter().copied(), stroke(color, 2.0)))?;
        }
    }
    Ok(())
}
