// The part of CodeMirror 5 that the pages use.
declare namespace CodeMirror {
  interface Options {
    mode?: string;
    lineNumbers: boolean;
    lineWrapping: boolean;
    matchBrackets: boolean;
    screenReaderLabel: string;
    extraKeys: Record<string, false | string | (() => void)>;
    gutters?: string[];
    foldGutter?: { rangeFinder: RangeFinder };
    foldOptions?: { rangeFinder: RangeFinder };
  }
  interface Line {
    text: string;
  }
  class Doc {
    constructor(text: string, mode: string);
    getValue(): string;
    lineCount(): number;
    addLineClass(line: number, where: "background", name: string): Line;
    removeLineClass(line: Line, where: "background", name: string): void;
    addLineWidget(line: number, node: HTMLElement): { clear(): void };
    setCursor(line: number, column: number): void;
  }
  interface Place {
    line: number;
    ch: number;
  }
  interface Hints {
    from: Place;
    to: Place;
    list: { text: string; hint: () => void }[];
  }
  type RangeFinder = (editor: Editor, start: Place) => { from: Place; to: Place } | undefined;
  const fold: { xml: RangeFinder; indent: RangeFinder };
  interface Editor extends Doc {
    getCursor(): Place;
    getLine(line: number): string;
    replaceRange(text: string, from: Place, to?: Place): void;
    showHint(options: { hint: (editor: Editor) => Hints; completeSingle: boolean }): void;
    on(event: "inputRead", listener: (editor: Editor, change: { text: string[] }) => void): void;
    swapDoc(doc: Doc): void;
    getDoc(): Doc;
    hasFocus(): boolean;
    focus(): void;
    refresh(): void;
    setValue(text: string): void;
    execCommand(name: string): void;
    foldCode(place: Place): void;
    getTokenTypeAt(place: Place): string | null;
    heightAtLine(line: number, origin: "local"): number;
    scrollTo(left: number | null, top: number): void;
    on(event: "change" | "cursorActivity", listener: () => void): void;
    on(event: "renderLine", listener: (editor: Editor, line: Line, element: HTMLElement) => void): void;
    scrollIntoView(place: Place, margin: number): void;
  }
  interface TokenRule {
    regex: RegExp;
    token: string;
    next?: string;
  }
  function fromTextArea(area: HTMLTextAreaElement, options: Options): Editor;
  function defineSimpleMode(name: string, states: Record<string, TokenRule[]>): void;
}
