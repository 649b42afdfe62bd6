import { note, replay } from "../harness.js";

export default () => note("the GPU's shader, 1,019 motifs on random letters", replay().trim());
