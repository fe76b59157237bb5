#pragma once

#include "core/model/table.hpp"
#include "ingest/formats/endf/records.hpp"

/// Whose evaluation a material is, by its description, MF1 MT451.
///
///      1.000000+0 2.000000+7          3          0         10          3     LREL, NSUB and NVER
///      0.000000+0 0.000000+0          0          0        405        145
///      92-U -238 KYU+       EVAL-Mar00 T.Kawano et al.
///                           DIST-MAR02 REV4-FEB02            20020214
///     ----JENDL-3.3         MATERIAL 9237
namespace constaudit::endf {

/// The source "JENDL", the release "3.3" and the name "U-238". The first two are empty if it does not say.
/// `hints` is the tape's label and the file's name, either of which may show that it is a beta.
TableId identify_material(const std::vector<Section>& sections, const std::string& hints);

}  // namespace constaudit::endf
