import type { ComponentChildren } from 'preact';

export interface Column<Row> {
  title: string;
  /** Is drawn in the row of titles in place of the title. */
  heading?: ComponentChildren;
  cell(row: Row): ComponentChildren;
  /**
   * The `main` column takes the spare width, and comes first in its row on a phone. A `buttons` column has no visible
   * title.
   */
  kind?: 'main' | 'number' | 'buttons' | 'check';
  /** Repeats the title inside the cell on a phone, where the row of titles is hidden. */
  labelled?: boolean;
}

interface TableProps<Row> {
  label: string;
  columns: (Column<Row> | false)[];
  rows: readonly Row[];
  keyOf(row: Row): string | number;
}

/** Draws a table. On a narrow screen, each row wraps onto a few lines. */
export function Table<Row>({ label, rows, keyOf, ...props }: TableProps<Row>) {
  const columns = props.columns.filter((column) => column !== false);
  return (
    <div class="table">
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ title, heading, kind }) => (
              <th key={title} scope="col" class={kind}>
                {heading ?? <span class={kind === 'buttons' ? 'screen-reader-only' : undefined}>{title}</span>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={keyOf(row)}>
              {columns.map(({ title, kind, labelled, cell }) => (
                <td key={title} class={kind} data-label={labelled ? title : undefined}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
