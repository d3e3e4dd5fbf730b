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
  readable?: string;
  firing?: number;
  /** The written rule or the triples map of an executable rule. `part` is its own line there. */
  owner?: Place & { kind: string; name: string; part: Place };
  values?: { name: string; value: string; used?: boolean }[];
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
  /** For each line, the numbers of the executable rules that make it. */
  origins?: number[][];
  /** What is left out, if anything is. */
  cut: string;
}
interface Solutions {
  columns: string[];
  /** Terms of N-Triples. One that is unbound is empty. */
  rows: string[][];
  sql: string[];
  isAsk: boolean;
  hasMore: boolean;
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
  derived?: string[];
  queries?: { text: string; rules: number[] }[];
  rows?: { columns: string[]; cells: string[][]; hasMore: boolean };
  solutions?: Solutions;
  vocabulary?: string[];
  samples?: string[];
  /** In Markdown. */
  lesson?: string;
  preview?: Preview;
  explanation?: Reason;
  text?: string;
}
