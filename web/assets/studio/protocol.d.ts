// What the studio's worker answers. web/studio/worker.cpp writes it.
type Language = "xml" | "presentation" | "selection" | "turtle" | "sql" | "yaml" | "obda";

interface Place {
  file?: string;
  line?: number;
  column?: number;
}
interface Problem extends Place {
  severity: "error" | "warning";
  message: string;
  hint?: string;
}
interface Reason extends Place {
  kind: string;
  text: string;
  firing?: number;
  values?: { name: string; value: string }[];
  children?: Reason[];
}
interface SourceText {
  name: string;
  text: string;
  language: Language;
  isFile: boolean;
}
interface TableOutline {
  name: string;
  columns: { name: string; type: string; isKey: boolean }[];
  references: { column: number; table: number; target: number }[];
}
interface WrittenRule extends Place {
  name: string;
  firings: number;
}
interface Preview {
  /** Lines of N-Quads. */
  triples: string[];
  /** What is left out, if anything is. */
  cut: string;
}
/** An answer has the parts that its action asks for, as far as no error stopped the work. */
interface Answer {
  problems: Problem[];
  documents?: SourceText[];
  rivals?: string[];
  database?: string;
  base?: string;
  prefixes?: Record<string, string>;
  schema?: TableOutline[];
  facts?: string[];
  cycles?: Reason[];
  firings?: number;
  printed?: string[];
  written?: WrittenRule[];
  rules?: Reason[];
  sql?: string;
  preview?: Preview;
  explanation?: Reason;
  text?: string;
}
