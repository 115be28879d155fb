import { useFormat } from '../language/format.ts';
import { Text } from './text.tsx';
import { useCommonWords } from './words.ts';

export function RoomName({ room }: { room: string | null }) {
  const words = useCommonWords();
  return <Text>{room === null ? words.noRoom : `#${room}`}</Text>;
}

/** Lists rooms, each with its number of cases. */
export function RoomCounts({ rooms }: { rooms: { room: string | null; cases: number }[] }) {
  const format = useFormat();
  return (
    <ul class="terms">
      {rooms.map(({ room, cases }) => (
        <li key={room} class="chip">
          <RoomName room={room} /> <span class="muted">{format.number(cases)}</span>
        </li>
      ))}
    </ul>
  );
}
