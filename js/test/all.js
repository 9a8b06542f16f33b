// Runs every test in one process. `node --expose-gc js/test/NAME.js` runs those of one file.
import "./calls.js";
import "./options.js";
import "./rows.js";
import "./memory.js";
import "./example.js";
import "./bundlers.js";
import "./inspector.js";
import "./install.js";
