import { useState } from 'react';
import { create } from 'zustand';
import { closeMemory, useRoute } from '../app/navigation';

/** The row or line whose text is being edited in place. */
export const useEditing = create<string | null>(() => null);

export const stopEditing = (): void => useEditing.setState(null, true);

/** A memory has one editor at a time. */
export function startEditing(key: string): void {
  closeMemory();
  useEditing.setState(key, true);
}
useRoute.subscribe(stopEditing);

/** Each save would move the row under the person's hands, or take it off its list, so the screen waits for them. */
export function useHeldWhileEditing<Value>(value: Value): Value {
  const isEditing = useEditing((key) => key !== null);
  const [held, setHeld] = useState(value);
  if (!isEditing && held !== value) setHeld(value);
  return isEditing ? held : value;
}
