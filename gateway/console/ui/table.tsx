import type { ComponentChildren } from 'preact';

export interface Column<Row> {
  title: string;
  cell(row: Row): ComponentChildren;
  /** `main` takes the spare width and heads the row on a phone. `buttons` has no visible title. */
  kind?: 'main' | 'number' | 'buttons';
  /** On a phone, where the titles are gone, this cell repeats its own. */
  labelled?: boolean;
}

interface TableProps<Row> {
  label: string;
  columns: (Column<Row> | false)[];
  rows: readonly Row[];
  keyOf(row: Row): string | number;
}

/** A table that folds each row into a few lines where it is narrow. */
export function Table<Row>({ label, rows, keyOf, ...props }: TableProps<Row>) {
  const columns = props.columns.filter((column) => column !== false);
  return (
    <div class="table">
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ title, kind }) => (
              <th key={title} scope="col" class={kind}>
                <span class={kind === 'buttons' ? 'spoken' : undefined}>{title}</span>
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
