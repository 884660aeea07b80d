import { create } from 'zustand';
import { toFailure } from '../../shared/errors';
import { remedyInWindow } from '../kit/remedies';
import { navigate } from './navigation';

const MAX_TOASTS = 3;

interface ToastOptions {
  detail?: string;
  /** `neutral` says that something was done, `info` that nothing was. */
  tone?: 'neutral' | 'info' | 'danger';
  /** Adds an Undo button. It says by itself what it did. */
  undo?: () => unknown;
  action?: { label: string; run: () => unknown };
}

export interface Toast extends ToastOptions {
  id: number;
  message: string;
}

export const useToasts = create<Toast[]>(() => []);

let lastId = 0;

export function toast(message: string, options: ToastOptions = {}): void {
  const added = { ...options, message, id: ++lastId };
  useToasts.setState(
    (shown) => [...shown.filter((other) => other.message !== message), added].slice(-MAX_TOASTS),
    true,
  );
}

export function dismissToast(id: number): void {
  useToasts.setState((shown) => shown.filter((other) => other.id !== id), true);
}

/** Failures stay. */
export function dismissNotices(): void {
  useToasts.setState((shown) => shown.filter(({ tone }) => tone === 'danger'), true);
}

export function toastFailure(error: unknown): void {
  const { code, message, remediation } = toFailure(error);
  const { text, place } = remedyInWindow(remediation);
  toast(message, {
    detail: text,
    tone: code === 'CANCELLED' ? 'info' : 'danger',
    action: place && { label: place.label, run: () => navigate(place.path) },
  });
}

/** Starts work that nothing waits for. A failure is shown as a toast. */
export function attempt(work: () => unknown): void {
  (async () => work())().catch(toastFailure);
}
