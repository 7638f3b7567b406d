import Alpine from "alpinejs";
import { arranger } from "./arranger.js";
import { watchCells } from "./cells.js";
import { copier } from "./copier.js";
import { editor } from "./editor.js";
import { filter } from "./filter.js";
import { editInPlace } from "./in-place.js";
import { watchLighting } from "./lighting.js";
import { followChanges } from "./live.js";
import { watchSaves } from "./saving.js";
import { watchUnsaved } from "./unsaved.js";
import { valueChips } from "./value-chips.js";
import { weights } from "./weights.js";

Alpine.data("editor", editor);
Alpine.data("arranger", arranger);
Alpine.data("valueChips", valueChips);
Alpine.data("weights", weights);
Alpine.data("filter", filter);
Alpine.data("copier", copier);
Alpine.start();

watchCells();
watchLighting();
followChanges();
watchSaves();
watchUnsaved();
editInPlace();
