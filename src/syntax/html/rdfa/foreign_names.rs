//! HTML reads names in lower case, and gives those of SVG and MathML their own case back.

use super::element::Foreign;

const SVG_ELEMENTS: &str = "altGlyph altGlyphDef altGlyphItem animateColor animateMotion \
    animateTransform clipPath feBlend feColorMatrix feComponentTransfer feComposite \
    feConvolveMatrix feDiffuseLighting feDisplacementMap feDistantLight feDropShadow feFlood \
    feFuncA feFuncB feFuncG feFuncR feGaussianBlur feImage feMerge feMergeNode feMorphology \
    feOffset fePointLight feSpecularLighting feSpotLight feTile feTurbulence foreignObject \
    glyphRef linearGradient radialGradient textPath";

const SVG_ATTRIBUTES: &str = "attributeName attributeType baseFrequency baseProfile calcMode \
    clipPathUnits diffuseConstant edgeMode filterUnits glyphRef gradientTransform gradientUnits \
    kernelMatrix kernelUnitLength keyPoints keySplines keyTimes lengthAdjust limitingConeAngle \
    markerHeight markerUnits markerWidth maskContentUnits maskUnits numOctaves pathLength \
    patternContentUnits patternTransform patternUnits pointsAtX pointsAtY pointsAtZ \
    preserveAlpha preserveAspectRatio primitiveUnits refX refY repeatCount repeatDur \
    requiredExtensions requiredFeatures specularConstant specularExponent spreadMethod \
    startOffset stdDeviation stitchTiles surfaceScale systemLanguage tableValues targetX targetY \
    textLength viewBox viewTarget xChannelSelector yChannelSelector zoomAndPan";

fn spelt_as_in<'n>(names: &'static str, name: &'n str) -> &'n str {
    let mut names = names.split(' ');
    names
        .find(|own| own.eq_ignore_ascii_case(name))
        .unwrap_or(name)
}

pub(super) fn element(name: &str, foreign: Option<Foreign>) -> &str {
    match foreign {
        Some(Foreign::Svg) => spelt_as_in(SVG_ELEMENTS, name),
        _ => name,
    }
}

pub(super) fn attribute(name: &str, foreign: Option<Foreign>) -> &str {
    match foreign {
        Some(Foreign::Svg) => spelt_as_in(SVG_ATTRIBUTES, name),
        Some(Foreign::MathMl) => spelt_as_in("definitionURL", name),
        None => name,
    }
}
